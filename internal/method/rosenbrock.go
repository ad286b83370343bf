package method

// Adaptive names the method that chooses its steps. It is not among All, since it takes any number of them to cross dt.
const Adaptive = "adaptive"

// DefaultTolerance is its local error, relative to each variable's size, unless a file says otherwise.
const DefaultTolerance = 1e-6

// A tighter tolerance would be lost in rounding, and a looser one makes the estimate of the error meaningless.
const (
	LeastTolerance = 1e-13
	MostTolerance  = 0.01
)

// A Rosenbrock method needs the Jacobian J, and no iteration. In the form of Hairer and Wanner (1996, IV.7), stage i solves
//
//	(1/(Gamma h) - J) u_i = f(t + Time_i h, x + sum State_ij u_j) + sum Right_ij u_j/h + Drift_i h df/dt.
//
// The step adds sum Weights_i u_i, and sum Errors_i u_i estimates its error, which goes with h to the power of Order.
type Rosenbrock struct {
	Order           int
	Gamma           float64
	Time, Drift     []float64
	State, Right    [][]float64
	Weights, Errors []float64
}

// Rodas is RODAS of Hairer and Wanner: L-stable and stiffly accurate. It has its order only with the whole Jacobian.
func Rodas() Rosenbrock {
	fifth := []float64{1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950}
	return Rosenbrock{
		Order: 4,
		Gamma: 0.25,
		Time:  []float64{0, 0.386, 0.21, 0.63, 1, 1},
		Drift: []float64{0.25, -0.1043, 0.1035, -0.0362, 0, 0},
		State: [][]float64{
			{},
			{1.544},
			{0.9466785280815826, 0.2557011698983284},
			{3.314825187068521, 2.896124015972201, 0.9986419139977817},
			fifth,
			append(fifth[:4:4], 1),
		},
		Right: [][]float64{
			{},
			{-5.6688},
			{-2.430093356833875, -0.2063599157091915},
			{-0.1073529058151375, -9.594562251023355, -20.47028614809616},
			{7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160},
			{8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054},
		},
		Weights: append(fifth[:4:4], 1, 1),
		Errors:  []float64{0, 0, 0, 0, 0, 1},
	}
}

// AnyJacobian is ROS34PW2 of Rang and Angermann (2005), which keeps its order whatever matrix stands for the Jacobian.
func AnyJacobian() Rosenbrock {
	const gamma = 0.43586652150845900
	alpha := [][]float64{{}, {0.87173304301691801}, {0.84457060015369423, -0.11299064236484185}, {0, 0, 1}}
	gammas := [][]float64{
		{gamma},
		{-0.87173304301691801, gamma},
		{-0.90338057013044082, 0.054180672388095326, gamma},
		{0.24212380706095346, -1.2232505839045147, 0.54526025533510214, gamma},
	}
	weights := []float64{0.24212380706095346, -1.2232505839045147, 1.5452602553351020, gamma}
	lower := []float64{0.37810903145369372, -0.096042292212423178, 0.5, 0.21793326075422950}

	r := Rosenbrock{Order: 3, Gamma: gamma, Weights: over(weights, gammas), Errors: over(lower, gammas)}
	for i := range gammas {
		r.Errors[i] = r.Weights[i] - r.Errors[i]
		r.Time = append(r.Time, total(alpha[i]))
		r.Drift = append(r.Drift, total(gammas[i]))
		r.State = append(r.State, over(alpha[i], gammas))
		negatedUnit := make([]float64, i+1)
		negatedUnit[i] = -1
		r.Right = append(r.Right, over(negatedUnit, gammas)[:i])
	}
	return r
}

// over returns a row times the inverse of a lower triangular matrix.
func over(row []float64, matrix [][]float64) []float64 {
	out := make([]float64, len(row))
	for j := len(row) - 1; j >= 0; j-- {
		rest := row[j]
		for i := j + 1; i < len(row); i++ {
			rest -= float64(out[i] * matrix[i][j])
		}
		out[j] = rest / matrix[j][j]
	}
	return out
}

func total(row []float64) (sum float64) {
	for _, x := range row {
		sum += x
	}
	return sum
}
