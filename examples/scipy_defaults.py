from scipy.interpolate import RBFInterpolator


def fit(nodes, values, eps, at):
    return {"mean": RBFInterpolator(nodes, values, kernel="gaussian", epsilon=eps)(at)}
