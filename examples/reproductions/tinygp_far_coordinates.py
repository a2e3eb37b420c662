import jax
from tinygp import kernels, transforms

jax.config.update("jax_enable_x64", True)
for kernel in (kernels.ExpSquared(7.0), transforms.Linear(1 / 7, kernels.ExpSquared())):
    print(kernel.evaluate(5_400_000.0, 5_400_005.0).item())
