! Hodgkin and Huxley's axon for AUTO-07p. The state is the depolarisation in mV, m, h and n; the parameter is the current.
subroutine func(ndim, state, icp, par, ijac, f, dfdu, dfdp)
  implicit none
  integer :: ndim, icp(*), ijac
  double precision :: state(ndim), par(*), f(ndim), dfdu(*), dfdp(*)
  associate (v => state(1), m => state(2), h => state(3), n => state(4))
    f(1) = par(1) + 120*m**3*h*(115 - v) - 36*n**4*(12 + v) + 0.3d0*(10.613d0 - v)
    f(2) = (1 - m)*(2.5d0 - v/10)/(exp(2.5d0 - v/10) - 1) - 4*exp(-v/18)*m
    f(3) = 0.07d0*exp(-v/20)*(1 - h) - h/(1 + exp(3 - v/10))
    f(4) = 0.1d0*(1 - n)*(1 - v/10)/(exp(1 - v/10) - 1) - 0.125d0*exp(-v/80)*n
  end associate
end

subroutine stpnt(ndim, state, par, t)
  implicit none
  integer :: ndim
  double precision :: state(ndim), par(*), t
  par(1) = 0
  state = [0.0036d0, 0.05296d0, 0.59599d0, 0.31773d0]
end

subroutine bcnd
end

subroutine icnd
end

subroutine fopt
end

subroutine pvls
end
