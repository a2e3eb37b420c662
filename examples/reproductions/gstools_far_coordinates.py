import gstools as gs

model = gs.Gaussian(dim=2, len_scale=[9, 7])
for t in (0, 5_400_000):  # The same model, at another origin.
    krige = gs.krige.Simple(model, [[0, 3, 1], [t, t + 5, t + 9]], [1, 3, 2])
    print(krige([[1], [t + 2]])[0].item())
