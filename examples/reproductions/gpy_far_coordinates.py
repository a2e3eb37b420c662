import GPy
import numpy as np

x = np.array([[5_400_000.0], [5_400_005.0]])
for each_axis in (False, True):  # On a line, both are the same kernel.
    print(GPy.kern.RBF(1, lengthscale=7.0, ARD=each_axis).K(x)[0, 1])
