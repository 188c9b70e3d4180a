#include "core/exact/riemann.h"

#include "core/bisection.h"

// Toro's pressure function f: the fall in a gas's velocity towards the contact when a wave brings
// it to `pressure`. The wave is a shock if that is above its own pressure, or else a rarefaction.
static double velocity_change(Gas gas, Eos eos, double pressure) {
    const double gamma = eos.gamma;
    if (pressure > gas.pressure) {
        const double mass_flux =
            sqrt(0.5 * gas.density) * sqrt((gamma + 1) * pressure + (gamma - 1) * gas.pressure);
        return (pressure - gas.pressure) / mass_flux;
    }
    return eos_expansion_speed(eos, gas_sound_speed(gas, eos)) *
           (pow(pressure / gas.pressure, (gamma - 1) / (2 * gamma)) - 1);
}

static bool is_below_star_pressure(const void *context, double pressure) {
    const Riemann *riemann = context;
    return riemann->left.velocity_x - velocity_change(riemann->left, riemann->eos, pressure) >
           riemann->right.velocity_x + velocity_change(riemann->right, riemann->eos, pressure);
}

Riemann riemann_solve(Gas left, Gas right, Eos eos) {
    Riemann riemann = {.eos = eos, .left = left, .right = right};
    const bool vacuum = !is_below_star_pressure(&riemann, 0);
    if (!vacuum) {
        double high = fmax(left.pressure, right.pressure);
        while (is_below_star_pressure(&riemann, high)) {
            high *= 2;
        }
        riemann.star_pressure = bisect(is_below_star_pressure, &riemann, 0, high);
    }
    riemann.left_end = left.velocity_x - velocity_change(left, eos, riemann.star_pressure);
    riemann.right_end = right.velocity_x + velocity_change(right, eos, riemann.star_pressure);
    if (!vacuum) {
        riemann.left_end = riemann.right_end = 0.5 * (riemann.left_end + riemann.right_end);
    }
    return riemann;
}

// Left of the contact, which moves at `end`.
static Gas sample_left(Gas gas, Eos eos, double star_pressure, double end, double speed) {
    const double gamma = eos.gamma;
    const double sound = gas_sound_speed(gas, eos), ratio = star_pressure / gas.pressure;
    if (ratio > 1) {
        const double mach = sqrt(((gamma + 1) * ratio + gamma - 1) / (2 * gamma));
        const double compression = (gamma + 1) / (gamma - 1 + 2 / (mach * mach));
        return speed < gas.velocity_x - mach * sound
                   ? gas
                   : (Gas){gas.density * compression, end, gas.velocity_y, star_pressure};
    }
    if (speed <= gas.velocity_x - sound) {
        return gas;
    }
    // In the fan u - c = x/t, and u + 2c/(γ - 1) keeps its value.
    const double star_sound = sound * pow(ratio, (gamma - 1) / (2 * gamma));
    const double fan_sound = (2 * sound + (gamma - 1) * (gas.velocity_x - speed)) / (gamma + 1);
    const double sound_ratio = fmax(fan_sound, star_sound) / sound;
    return (Gas){gas.density * pow(sound_ratio, 2 / (gamma - 1)),
                 fan_sound > star_sound ? speed + fan_sound : end, gas.velocity_y,
                 gas.pressure * pow(sound_ratio, 2 * gamma / (gamma - 1))};
}

static Gas reversed(Gas gas) {
    gas.velocity_x = 0 - gas.velocity_x;
    return gas;
}

Gas riemann_sample(const Riemann *riemann, double speed) {
    if (speed < riemann->left_end) {
        return sample_left(riemann->left, riemann->eos, riemann->star_pressure, riemann->left_end,
                           speed);
    }
    if (speed < riemann->right_end) {
        return (Gas){.velocity_x = speed}; // a vacuum; this joins the velocities of its edges
    }
    return reversed(sample_left(reversed(riemann->right), riemann->eos, riemann->star_pressure,
                                -riemann->right_end, -speed));
}
