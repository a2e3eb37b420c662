import gstools as gs

import fekete_ref as fr

x = [k / 8 for k in range(9)]
model = gs.Gaussian(dim=1, rescale=1)  # exp(−r²)
print(gs.krige.Simple(model, x, x, cond_err=1e-8, pseudo_inv=False)([0.3])[1].item())
print(float(fr.interpolate(x, x, eps=1, nugget=1e-8).std(0.3)) ** 2)
