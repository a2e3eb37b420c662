from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF

for t in (0, 1_700_000_000):  # The same model, at another origin.
    model = GaussianProcessRegressor(RBF(7.0), alpha=0.01, optimizer=None)
    print(model.fit([[t], [t + 5], [t + 9]], [1, 3, 2]).predict([[t + 2]]).item())
