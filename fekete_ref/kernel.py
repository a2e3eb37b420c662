"""The named kernels. Join them, and positive numbers, with `+`, `*` and `**`.

r is the Euclidean distance. A width is one number, or a list with one for each axis. A number
may be a constant expression in a string, such as "2*pi". The keywords `axes`, `angle`, `transform`,
`sphere` and `chord` say how a kernel sees the coordinates. `kernel=` takes these objects, or the
same expression as a string.

>>> from fekete_ref import kernel
>>> 4 * kernel.matern(nu="3/2", lengthscale=[300, 200]) + kernel.dot(offset=1) ** 2
4*matern(nu=1.5, lengthscale=[300, 200]) + dot(offset=1)^2
"""

from fekete_ref.api.arguments.named import NAMED, public
from fekete_ref.certified.kernels import discrete, nonradial, radial, rough

gaussian = public(radial.Gaussian)
matern = public(rough.Matern)
rational_quadratic = public(radial.RationalQuadratic)
periodic = public(nonradial.Periodic)
dot = public(nonradial.Dot)
inverse_quadratic = public(radial.InverseQuadratic)
inverse_multiquadric = public(radial.InverseMultiquadric)
multiquadric = public(radial.Multiquadric)
polyharmonic = public(rough.Polyharmonic)
wendland = public(rough.Wendland)
spherical = public(rough.Spherical)
exponential = public(rough.Exponential)
stable = public(rough.Stable)
cosine = public(nonradial.Cosine)
delta = public(discrete.Delta)
tasks = public(discrete.Tasks)

__all__ = list(NAMED)
