package experiments_test

// Most of these break the theory or the ring alone, since the experiments hold the two to one another.
var seeholzer = []mutation{
	{"bump", "tau_u=1ms tau_x=1ms"},
	{"bump", "model: {constants: {w1: 0*tuning}}"},
	{"critical_depression", "tau_s=110ms"},
	{"critical_depression", "runs: {nudged: {model: {populations: {E: {equations: dx/dt = (x0 - x)/(1 ms)}}}}}"},
	{"fig1", "runs: {ring: {parameters: {sd_leak: 6 mV}}}"},
	{"fig1", "runs: {ring: {perturbations: [{scale: {g_EE: 0}, start: 5 s}]}}"},
	{"fig2", "p=1"},
	{"fig2", "runs: {theory: {network_seed: 2}}"},
	{"fig3", "runs: {ring: {perturbations: [{set: " + oneSetting + "}]}}"},
	{"fig3", "runs: {ring: {parameters: {sd_leak: 2 mV}}}"},
	{"fig4", "runs: {ring: {perturbations: [{set: " + oneSetting + "}]}}"},
	{"fig4", "runs: {ring: {perturbations: [{set: {sd_leak: 0 mV}}]}}"},
	{"fig5", "runs: {theory: {perturbations: [{set: {p: 1}}]}}"},
	{"fig5", "runs: {theory: {parameters: {U: 0.4}}}"},
	{"fig6", "runs: {reduced: {stimuli: [{input: A, kind: step, amplitude: 0*own_net*(own_disorder == disorder)/s}]}}"},
	{"fig6", "runs: {theory: {parameters: {U: 0.4}}}"},
	{"fig7", "extra=0Hz"},
	{"fig7", "runs: {theory: {parameters: {U: 0.4}}}"},
	{"figS1", "record: {terms: {values: {factor: E.dJ*E.df + 0*tau_x/s}}}"},
	{"figS1", "g_r=8"},
	{"langevin", "runs: {ring: {stimuli: null}}"},
	{"langevin", "runs: {ring: {parameters: {sigma: 0.2}}}"},
	{"null_vectors", "model: {populations: {E: {constants: {l_u: 0}}}}"},
	{"null_vectors", "tuning=0.9"},
	{"rate_diffusion", "runs: {trials: {model: {populations: {E: {equations: du/dt = (u0 - u)/(2 ms)}}}}}"},
	{"rate_diffusion", "runs: {trials: {model: {populations: {E: {equations: dx/dt = (x0 - x)/(2 ms)}}}}}"},
	{"rate_drift", "runs: {depressed: {perturbations: [{set: {tau_x: 150 ms + 0*tau_x}}]}}"},
	{"rate_drift", "model: {equations: A = sum(E.df*E.h)/S*rad}"},
	{"spiking_bump", "g_EE=0nS"},
	{"spiking_bump", "w_plus=1"},
	{"spiking_diffusion", "runs: {ring: {perturbations: [{set: " + oneSetting + "}]}}"},
	{"spiking_diffusion", "runs: {ring: {parameters: {sd_leak: 2 mV}}}"},
	{"spiking_drift", "force=20mV"},
	{"spiking_drift", "runs: {ring: {network_seed: 99}}"},
}

// oneSetting gives every point the network with U = 0.1, so that plasticity no longer varies.
const oneSetting = "{U: 0.1, tau_x: 150 ms, g_EE: 0.0339299 nS, g_EI: 2.10691 nS, g_IE: 0.00590573 nS, g_II: 1.65474 nS}"
