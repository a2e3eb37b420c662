from scipy.special import kv
from sklearn.gaussian_process.kernels import Matern

# For ν = 1, the derivative of K by log L is t²·K₀(t), with t = √2·r/L.
print(Matern(1.0, nu=1.0)([[0], [1]], eval_gradient=True)[1][0, 1, 0])
print(2 * kv(0, 2**0.5))
