// An engine that runs Upframe's jobs itself. It happens to use Vulkan, but Upframe never sees its device.
#ifndef OWN_BACKEND_H
#define OWN_BACKEND_H

#include "gpu.h"

typedef struct OwnBackend OwnBackend;

OwnBackend *own_backend_create(const Gpu *gpu);
// Makes the object from which effects are made, in place of a context.
UpframeObject *own_backend_object(OwnBackend *backend);
// Makes the pipelines and the persistent resources of an effect's plan.
void own_backend_adopt(OwnBackend *backend, UpframeObject *effect);
void own_backend_destroy(OwnBackend *backend);

#endif
