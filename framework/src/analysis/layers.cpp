#include "analysis/layers.hpp"

#include "analysis/mode_rates.hpp"

#include <array>

namespace bvplab {
namespace {

/// Of a finer mesh, only every so many nodes are looked at.
constexpr std::size_t most_points = 1000;
/// A layer thinner than this share of the interval, or of its place, is a few rounding errors wide. Such a rate
/// comes from a solution that touches a pole of the equations.
constexpr double thinnest_layer = 1e-14;
/// Any first mesh resolves a turning point that is wider than this share of the interval.
constexpr double widest_turning_point = 1.0 / 24;
/// One mode dominates if the products of pairs of rates sum to less than this share of the square of their sum.
constexpr double dominance = 0.1;

class Survey {
public:
    Survey(const Problem& problem, const Analysis& analysis, const Solution& guess)
        : problem_(&problem), analysis_(&analysis), guess_(&guess), length_(length_of(problem)) {}

    Layers on(const Mesh& mesh) {
        const std::size_t stride = 1 + mesh.intervals() / most_points;
        const auto breaks = mesh.breaks();
        x_.reserve(3 * (mesh.intervals() / stride + 2 * breaks.size()));
        for (std::size_t piece = 0; piece + 1 < breaks.size(); ++piece) {
            x_.push_back(mesh.point(breaks[piece], 0));
            for (std::size_t node = breaks[piece] + stride; node < breaks[piece + 1]; node += stride)
                x_.push_back(mesh[node]);
            x_.push_back(mesh.point(breaks[piece + 1] - 1, 1));
        }
        const std::size_t count = x_.size();
        const ModeRates rates(*problem_, *guess_, x_);
        x_.resize(3 * count);
        trace_ = std::span(x_).subspan(count, count);
        of_square_ = std::span(x_).last(count);
        rates.add_traces(trace_, of_square_);

        for (std::size_t piece = 0, first = 0; piece + 1 < breaks.size(); ++piece) {
            const std::size_t last = first + (breaks[piece + 1] - breaks[piece] + stride - 1) / stride;
            const double from = mesh[breaks[piece]];
            const double to = mesh[breaks[piece + 1]];
            add_end_layer(rates.fastest(first), first, from, to);
            add_end_layer(rates.fastest(last), last, to, from);
            for (std::size_t i = first; i < last; ++i) {
                add_oscillation(i);
                if (trace_[i] > 0 && trace_[i + 1] <= 0) add_turning_point(i);
            }
            first = last + 1;
        }
        return std::move(found_);
    }

private:
    void add_end_layer(double rate, std::size_t point, double x, double far) {
        if (analysis_->is_singular_at(x) || !(rate * std::max(length_, std::abs(x)) * thinnest_layer < 1)) return;
        found_.stiffness = std::max(found_.stiffness, rate * length_);
        const double trace = trace_[point];
        const double pairs = (trace * trace - of_square_[point]) / 2;
        // A mode that dominates and grows away from this end makes no layer here. The next is about pairs / trace.
        const bool fastest_grows = (far > x ? trace : -trace) > rate / 2 && std::abs(pairs) < dominance * trace * trace;
        found_.at_ends.push_back({x, far, fastest_grows ? std::abs(pairs / trace) : rate});
    }

    /// For a single pair of modes the frequency is exact.
    void add_oscillation(std::size_t i) {
        const auto frequency_squared = [&](std::size_t j) { return trace_[j] * trace_[j] / 4 - of_square_[j] / 2; };
        if (!(of_square_[i] < 0 && of_square_[i + 1] < 0)) return;
        const double frequency = std::sqrt(std::min(frequency_squared(i), frequency_squared(i + 1)));
        if (!std::isfinite(frequency)) return;
        found_.stiffness = std::max(found_.stiffness, frequency * length_);
        found_.oscillations.push_back({x_[i], x_[i + 1], frequency});
    }

    [[nodiscard]] double trace_at(double x) const {
        std::array<double, 2> traces{};
        ModeRates(*problem_, *guess_, {&x, 1}).add_traces({traces.data(), 1}, {&traces[1], 1});
        return traces[0];
    }

    /// There trace = -(x - centre) / width^2. False position, with every third step a bisection, finds the centre to
    /// within half a width.
    void add_turning_point(std::size_t i) {
        constexpr int most_steps = 60;
        std::array x{x_[i], x_[i + 1]};
        std::array trace{trace_[i], trace_[i + 1]};
        for (int step = 0; std::isfinite(trace[0] - trace[1]); ++step) {
            const double width = std::sqrt((x[1] - x[0]) / (trace[0] - trace[1]));
            const double share = trace[0] / (trace[0] - trace[1]);
            const double centre = x[0] + (x[1] - x[0]) * (step % 3 == 2 ? 0.5 : share);
            if (width > widest_turning_point * length_) return;
            const double there = x[1] - x[0] > width ? trace_at(centre) : 0;
            if (std::abs(there) * width < 0.5 || step == most_steps)
                return found_.turning_points.push_back({centre, width});
            x.at(there > 0 ? 0 : 1) = centre;
            trace.at(there > 0 ? 0 : 1) = there;
        }
    }

    const Problem* problem_;
    const Analysis* analysis_;
    const Solution* guess_;
    double length_;
    std::vector<double> x_;  ///< The points, and then the two arrays below.
    std::span<double> trace_, of_square_;
    Layers found_;
};

}  // namespace

Layers find_layers(const Problem& problem, const Analysis& analysis, const Solution& guess, const Mesh& mesh) {
    return Survey(problem, analysis, guess).on(mesh);
}

}  // namespace bvplab
