// Only the step of examples/reward's 80,000 synapses, for its 31 s: no neurons and no spikes. A yardstick for what the vector units allow.
// usage: gcc -O3 -march=native -mprefer-vector-width=512 -ffast-math -o reward_step reward_step.c && ./reward_step
#include <stdio.h>
#include <time.h>

enum { SYNAPSES = 80000, STEPS = 62000 };
static const double dt = 0.0005, gain = 10, tau_c = 1, tau_d = 0.2; // s, Hz
static _Alignas(64) double c[SYNAPSES], weight[SYNAPSES];

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

__attribute__((noinline)) static void step(double d) {
    for (int k = 0; k < SYNAPSES; k++) {
        long bounded = ((c[k] > 0) & (weight[k] >= 4)) | ((c[k] < 0) & (weight[k] <= 0));
        weight[k] += dt * (bounded ? 0 : gain * c[k] * d);
        c[k] -= dt / tau_c * c[k];
    }
}

int main(void) {
    for (int k = 0; k < SYNAPSES; k++) {
        c[k] = 0.01 * (k % 7 - 3);
        weight[k] = 1;
    }
    double began = now(), d = 0.5;
    for (int n = 0; n < STEPS; n++) {
        step(d);
        d += dt * (0.002 - d) / tau_d;
    }
    printf("{\"loop_s\": %.2f, \"weight\": %g}\n", now() - began, weight[0]);
}
