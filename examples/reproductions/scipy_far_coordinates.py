from scipy.interpolate import RBFInterpolator

for t in (0, 1_700_000_000):  # The same model, at another origin.
    model = RBFInterpolator([[t], [t + 5], [t + 9]], [1, 3, 2], kernel="gaussian", epsilon=0.1)
    print(model([[t + 2]]).item())
