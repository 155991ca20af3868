! Equilibria of an AT2 film with clamped edges, as a boundary value problem on (0, 1) for AUTO-07p. Run it with ./run.
!
! The unknowns are u - load (x - 1/2), the stress, the damage and its slope. A compliant substrate (NDIM = 6) adds
! v - load (x - 1/2) and its slope. The parameters are named in c.film.

module film
  implicit none
  integer, parameter :: film_shift = 1, stress = 2, damage = 3, damage_slope = 4, substrate_shift = 5, substrate_slope = 6
  integer, parameter :: load = 1, amplitude = 2, mode = 3
  integer, parameter :: compliant_ndim = 6
  double precision, parameter :: ell = 0.158114d0, lambda = 0.34d0, rho = 0.5d0
  double precision, parameter :: foundation = 1 / lambda**2, pi = acos(-1d0)
end module film

subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  use film
  implicit none
  integer, intent(in) :: ndim, icp(*), ijac
  double precision, intent(in) :: u(ndim), par(*)
  double precision, intent(out) :: f(ndim)
  double precision, intent(inout) :: dfdu(ndim, ndim), dfdp(ndim, *)
  double precision :: softness, strain, slip

  softness = 1 / (1 - u(damage))
  strain = u(stress) * softness**2
  slip = u(film_shift)
  if (ndim == compliant_ndim) then
    slip = slip - u(substrate_shift)
    f(substrate_shift) = u(substrate_slope)
    f(substrate_slope) = -foundation * slip / rho
  end if
  f(film_shift) = strain - par(load)
  f(stress) = foundation * slip
  f(damage) = u(damage_slope)
  f(damage_slope) = (2 * u(damage) - u(stress) * strain * softness) / ell**2
  if (ijac == 0) return

  dfdu = 0
  dfdu(film_shift, stress) = softness**2
  dfdu(film_shift, damage) = 2 * strain * softness
  dfdu(stress, film_shift) = foundation
  dfdu(damage, damage_slope) = 1
  dfdu(damage_slope, stress) = -2 * strain * softness / ell**2
  dfdu(damage_slope, damage) = (2 - 3 * strain**2) / ell**2
  if (ndim == compliant_ndim) then
    dfdu(stress, substrate_shift) = -foundation
    dfdu(substrate_shift, substrate_slope) = 1
    dfdu(substrate_slope, film_shift) = -foundation / rho
    dfdu(substrate_slope, substrate_shift) = foundation / rho
  end if
  if (ijac == 1) return

  dfdp(:, load) = 0
  dfdp(film_shift, load) = -1
end subroutine func

subroutine stpnt(ndim, u, par, x)
  use film
  implicit none
  integer, intent(in) :: ndim
  double precision, intent(inout) :: u(ndim), par(*)
  double precision, intent(in) :: x

  u = 0
  par(load) = 0
end subroutine stpnt

subroutine bcnd(ndim, par, icp, nbc, u0, u1, fb, ijac, dbc)
  use film
  implicit none
  integer, intent(in) :: ndim, icp(*), nbc, ijac
  double precision, intent(in) :: par(*), u0(ndim), u1(ndim)
  double precision, intent(out) :: fb(nbc)
  double precision, intent(inout) :: dbc(nbc, *)
  integer, parameter :: zero_at_edges(3) = [film_shift, damage_slope, substrate_shift]
  integer :: i

  do i = 1, nbc / 2
    fb(2 * i - 1) = u0(zero_at_edges(i))
    fb(2 * i) = u1(zero_at_edges(i))
  end do
  if (ijac == 0) return

  dbc(:, 1:2 * ndim) = 0
  do i = 1, nbc / 2
    dbc(2 * i - 1, zero_at_edges(i)) = 1
    dbc(2 * i, ndim + zero_at_edges(i)) = 1
  end do
  if (ijac == 2) dbc(:, 2 * ndim + load) = 0
end subroutine bcnd

! The amplitude of cos(mode pi x) in the damage. It vanishes where a primary branch joins the homogeneous one, or that
! of a multiple of its mode, and so tells where to stop.
subroutine pvls(ndim, u, par)
  use film
  implicit none
  integer, intent(in) :: ndim
  double precision, intent(in) :: u(*)
  double precision, intent(inout) :: par(*)
  double precision, external :: getp
  double precision :: x, spacing, left, right
  integer :: interval, point, ndx, ncol

  ndx = nint(getp('NDX', 0, u))
  ncol = nint(getp('NCOL', 0, u))
  x = 0
  left = u(damage)
  par(amplitude) = 0
  do interval = 1, nint(getp('NTST', 0, u))
    spacing = getp('DTM', interval, u) / ncol
    do point = (interval - 1) * ncol + 1, interval * ncol
      x = x + spacing
      right = u(point * ndx + damage) * cos(par(mode) * pi * x)
      par(amplitude) = par(amplitude) + spacing * (left + right)
      left = right
    end do
  end do
end subroutine pvls

subroutine icnd
end subroutine icnd

subroutine fopt
end subroutine fopt
