from pykrige.ok import OrdinaryKriging

import fekete_ref as fr

x, y = [k / 8 for k in range(9)], [0.0] * 9
numbers = {"psill": 1, "range": 1.75, "nugget": 1e-10}  # exp(−r²)
model = OrdinaryKriging(x, y, x, "gaussian", numbers, exact_values=False)
print(model.execute("points", [0.3], [0.0])[0].item())
print(fr.interpolate(x, x, eps=1, nugget=1e-10, degree=0, digits=16).mean(0.3))
