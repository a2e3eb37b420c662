import numpy as np
from smt.surrogate_models import KRG

import fekete_ref as fr

x, y = np.array([0.0, 1, 2, 3, 7]), np.array([1.0, 3, 2, 5, 4])
model = KRG(poly="linear", theta0=[x.var(ddof=1) / 4], hyper_opt="NoOp", print_global=False)
model.set_training_values(x, y)
model.train()
print((model.predict_variances(np.array([10.0])) / model.optimal_par["sigma2"]).item())
print(float(fr.interpolate(x, y, eps=0.5, degree=1).std(10)) ** 2)
