// An AT2 film with clamped edges on a stiff substrate, loaded from 0 to 4 in 400 steps, minimised by ALGLIB.
// Prints "load energy" at each load. Needs the Debian packages g++ and libalglib-dev.
//
//   g++ -O3 -march=native -Wall -Wextra -Werror alglib_film.cpp -lalglib -o alglib_film
//   ./alglib_film irreversible|reversible [preconditioned]
//
// Past the first bifurcation the homogeneous state is a saddle of each step's problem. With its defaults ALGLIB slides off
// it and cracks the film. With a diagonal preconditioner it is far faster, but stays there even where that state is unstable.

#include <libalglib/optimization.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <string>

namespace {

constexpr double ell = 0.158114;
constexpr double lambda = 0.34;
constexpr double foundation = 1 / (lambda * lambda);
constexpr double tolerance = 1e-6;
constexpr double last_load = 4;
constexpr int steps = 400;
constexpr int memory = 10;
constexpr int elements = 100;
constexpr int nodes = 2 * elements + 1;
constexpr double width = 1.0 / elements;

// The unknowns are the damage at every node, then the slip u - v at the inner nodes. Clamped edges do not slip,
// and keeping the slip from one load to the next adds the affine increment to u.
constexpr int unknowns = nodes + nodes - 2;

using Local = std::array<double, 3>;

struct GaussPoint {
    double weight;
    Local shape, slope;
};

constexpr GaussPoint gauss_point(double xi, double weight) {
    return {weight * width / 2,
            {xi * (xi - 1) / 2, 1 - xi * xi, xi * (xi + 1) / 2},
            {(2 * xi - 1) / width, -4 * xi / width, (2 * xi + 1) / width}};
}

constexpr double outer_xi = 0.7745966692414834;
constexpr std::array<GaussPoint, 3> quadrature{gauss_point(-outer_xi, 5.0 / 9), gauss_point(0, 8.0 / 9), gauss_point(outer_xi, 5.0 / 9)};

double interpolate(const Local& basis, const double* values) { return basis[0] * values[0] + basis[1] * values[1] + basis[2] * values[2]; }

void energy_and_gradient(const alglib::real_1d_array& state, double& energy, alglib::real_1d_array& gradient, void* context) {
    const double load = *static_cast<const double*>(context);
    const double* damage = state.getcontent();
    std::array<double, nodes> slip{}, by_slip{}, by_damage{};
    std::copy_n(damage + nodes, nodes - 2, slip.begin() + 1);

    double total = 0;
    for (int first = 0; first < nodes - 1; first += 2) {
        double element_energy = 0;
        for (const GaussPoint& point : quadrature) {
            const double alpha = interpolate(point.shape, damage + first);
            const double alpha_slope = interpolate(point.slope, damage + first);
            const double gap = interpolate(point.shape, &slip[first]);
            const double strain = load + interpolate(point.slope, &slip[first]);
            const double stress = (1 - alpha) * (1 - alpha) * strain;
            const double drive = 2 * alpha - (1 - alpha) * strain * strain;
            element_energy +=
                point.weight * (alpha * alpha + (stress * strain + ell * ell * alpha_slope * alpha_slope + foundation * gap * gap) / 2);
            for (int i = 0; i < 3; i++) {
                by_slip[first + i] += point.weight * (stress * point.slope[i] + foundation * gap * point.shape[i]);
                by_damage[first + i] += point.weight * (drive * point.shape[i] + ell * ell * alpha_slope * point.slope[i]);
            }
        }
        total += element_energy;
    }
    energy = total;
    std::copy(by_damage.begin(), by_damage.end(), gradient.getcontent());
    std::copy_n(by_slip.begin() + 1, nodes - 2, gradient.getcontent() + nodes);
}

// The diagonal of the Hessian. As a preconditioner it evens out the stiffnesses of slip and damage, and of sound and cracked film.
alglib::real_1d_array hessian_diagonal(const alglib::real_1d_array& state, double load) {
    const double* damage = state.getcontent();
    std::array<double, nodes> slip{}, of_slip{}, of_damage{};
    std::copy_n(damage + nodes, nodes - 2, slip.begin() + 1);

    for (int first = 0; first < nodes - 1; first += 2) {
        for (const GaussPoint& point : quadrature) {
            const double soundness = 1 - interpolate(point.shape, damage + first);
            const double strain = load + interpolate(point.slope, &slip[first]);
            for (int i = 0; i < 3; i++) {
                const double mass = point.weight * point.shape[i] * point.shape[i];
                const double stiffness = point.weight * point.slope[i] * point.slope[i];
                of_slip[first + i] += soundness * soundness * stiffness + foundation * mass;
                of_damage[first + i] += ell * ell * stiffness + (2 + strain * strain) * mass;
            }
        }
    }
    alglib::real_1d_array diagonal;
    diagonal.setlength(unknowns);
    std::copy(of_damage.begin(), of_damage.end(), diagonal.getcontent());
    std::copy_n(of_slip.begin() + 1, nodes - 2, diagonal.getcontent() + nodes);
    return diagonal;
}

alglib::real_1d_array filled(double value) {
    alglib::real_1d_array array;
    array.setlength(unknowns);
    std::fill_n(array.getcontent(), unknowns, value);
    return array;
}

void report(const alglib::real_1d_array& state, double load, alglib::ae_int_t termination) {
    constexpr int gradient_is_small = 4;
    if (termination != gradient_is_small) {
        std::fprintf(stderr, "load %g: ALGLIB stopped with code %d, not on the gradient tolerance\n", load, static_cast<int>(termination));
    }
    double energy;
    alglib::real_1d_array gradient = filled(0);
    energy_and_gradient(state, energy, gradient, &load);
    std::printf("%.17g %.17g\n", load, energy);
}

void evolve_irreversibly(bool preconditioned) {
    alglib::real_1d_array state = filled(0), lower = filled(-INFINITY), upper = filled(INFINITY);
    std::fill_n(upper.getcontent(), nodes, 1.0);
    alglib::minbleicstate solver;
    alglib::minbleicreport outcome;
    alglib::minbleiccreate(state, solver);
    alglib::minbleicsetcond(solver, tolerance, 0, 0, 0);
    for (int step = 0; step <= steps; step++) {
        double load = last_load * step / steps;
        std::copy_n(state.getcontent(), nodes, lower.getcontent());
        alglib::minbleicsetbc(solver, lower, upper);
        if (preconditioned) {
            alglib::minbleicsetprecdiag(solver, hessian_diagonal(state, load));
        }
        alglib::minbleicrestartfrom(solver, state);
        alglib::minbleicoptimize(solver, energy_and_gradient, nullptr, &load);
        alglib::minbleicresultsbuf(solver, state, outcome);
        report(state, load, outcome.terminationtype);
    }
}

void evolve_reversibly(bool preconditioned) {
    alglib::real_1d_array state = filled(0);
    alglib::minlbfgsstate solver;
    alglib::minlbfgsreport outcome;
    alglib::minlbfgscreate(memory, state, solver);
    alglib::minlbfgssetcond(solver, tolerance, 0, 0, 0);
    for (int step = 0; step <= steps; step++) {
        double load = last_load * step / steps;
        if (preconditioned) {
            alglib::minlbfgssetprecdiag(solver, hessian_diagonal(state, load));
        }
        alglib::minlbfgsrestartfrom(solver, state);
        alglib::minlbfgsoptimize(solver, energy_and_gradient, nullptr, &load);
        alglib::minlbfgsresultsbuf(solver, state, outcome);
        report(state, load, outcome.terminationtype);
    }
}

}  // namespace

int main(int argc, char** argv) {
    const bool preconditioned = argc == 3 && std::string(argv[2]) == "preconditioned";
    const std::string evolution = argc == 2 || preconditioned ? argv[1] : "";
    if (evolution == "irreversible") {
        evolve_irreversibly(preconditioned);
    } else if (evolution == "reversible") {
        evolve_reversibly(preconditioned);
    } else {
        std::fputs("usage: alglib_film irreversible|reversible [preconditioned]\n", stderr);
        return 2;
    }
}
