package experiments_test

// unshared gives the linear model's populations their own noise, whatever c is.
const unshared = `model: {extends: polk2012/linear, equations: "tau*dr_B/dt = mu - r_A - r_B + sigma*xi_B"}`

// w=1nS is too little inhibition to hold a memory. c=0 and global=1 take away the difference between the cases.
var polk = []mutation{
	{"count_correlations", "c=0"},
	{"count_correlations", "w=0nS"},
	{"count_correlations", "global=1"},
	{"density", "c_global=0"},
	{"density", unshared},
	{"linear_decision", unshared},
	{"linear_decision", "perturbations: [{set: {sigma: 0 Hz*s^0.5}}]"},
	{"nonlinear_attractor", "g=-2"},
	{"nonlinear_attractor", "tau_r=5ms"},
	{"nonlinear_diffusion", "g=-2.1"},
	{"nonlinear_diffusion", "perturbations: [{scale: {c: 0}}]"},
	{"persistent_states", "c=0"},
	{"persistent_states", "w=1nS"},
	{"persistent_states", "global=1"},
	{"random_walk", unshared},
	{"random_walk", `model: {extends: polk2012/linear, equations: "tau*dr_A/dt = mu - r_A - 0.9*r_B + sigma*(sqrt(c)*xi_c + sqrt(1 - c)*xi_A)"}`},
	{"spiking_decision", "w=1nS"},
	{"spiking_decision", "c=0"},
	{"spiking_decision", "s2=50"},
	{"spiking_diffusion", "w=1nS"},
	{"spiking_diffusion", "c=0"},
}
