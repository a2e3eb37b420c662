import gpytorch
import torch

kernel = gpytorch.kernels.RBFKernel().double().initialize(lengthscale=7.0)
for t in (0, 1_700_000_000):  # The same two points, at another origin.
    print(kernel(torch.tensor([t, t + 5], dtype=torch.float64)).to_dense()[0, 1].item())
