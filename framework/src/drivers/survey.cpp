// A mode exp(lambda x) with a large rate leaves a layer at the end from which it decays, or at a turning point
// where it changes from growing to decaying. A mesh that misses such a layer may not show that it does, so the
// layers are resolved from the start, on Bakhvalov's mesh. The rates come from traces and cycles of A, which a
// change of units leaves alone.
#include "drivers/survey.hpp"

#include "core/numbers.hpp"

#include <bvplab/samples.hpp>

#include <array>

namespace bvplab {
namespace {

/// The matrix A at some points.
class Linearization {
public:
    Linearization(const Problem& problem, const Solution& guess, std::span<const double> x)
        : problem_(&problem), samples_(problem, x) {
        const bool is_zero = guess.empty() || problem.shape().linear;
        if (!is_zero) guess.states(x, samples_.states());
        const std::vector<double> zeros(problem.unknown_count());
        samples_.evaluate_with_jacobian(is_zero ? std::span(zeros) : guess.unknowns());
    }

    /// The sum of the eigenvalues, and the sum of their squares.
    void traces(std::span<double> trace, std::span<double> of_square) const {
        const auto& entries = problem_->shape().jacobian;
        for (std::size_t e = 0; e < entries.size(); ++e) {
            const std::size_t row = top(entries[e].equation);
            const std::size_t column = entries[e].quantity;
            const bool is_next_to_shift = column + 1 == row && column >= problem_->first_state(entries[e].equation);
            const std::size_t mirror = mirror_of(e);
            for (std::size_t i = 0; i < samples_.size(); ++i) {
                const double a = samples_.jacobian(e, i);
                trace[i] += column == row ? a : 0;
                of_square[i] += is_next_to_shift          ? 2 * a
                                : mirror < entries.size() ? a * samples_.jacobian(mirror, i)
                                                          : 0;
            }
        }
    }

    /// The largest geometric mean of |A| round a cycle, which bounds the eigenvalues within a small factor.
    [[nodiscard]] double rate(std::size_t point) const {
        const auto& entries = problem_->shape().jacobian;
        const std::size_t n = problem_->state_count();
        if (problem_->function_count() > 1) return rate_of_system(point);
        double largest = 0;
        for (std::size_t e = 0; e < entries.size(); ++e) {
            if (entries[e].quantity >= n) continue;
            const double a = std::abs(samples_.jacobian(e, point));
            const std::size_t cycle = n - entries[e].quantity;
            const double mean = cycle == 1   ? a
                                : cycle == 2 ? std::sqrt(a)
                                             : std::pow(a, 1 / static_cast<double>(cycle));
            largest = std::isnan(mean) ? infinity : std::max(largest, mean);
        }
        return largest;
    }

private:
    [[nodiscard]] std::size_t top(std::size_t function) const { return problem_->first_state(function + 1) - 1; }

    /// The entry of A opposite the given one, if there is one and the system is small enough to look.
    [[nodiscard]] std::size_t mirror_of(std::size_t e) const {
        const auto& entries = problem_->shape().jacobian;
        if (entries[e].quantity == top(entries[e].equation)) return e;
        for (std::size_t other = 0; other < entries.size() && entries.size() < 2000; ++other) {
            if (top(entries[other].equation) == entries[e].quantity &&
                entries[other].quantity == top(entries[e].equation))
                return other;
        }
        return entries.size();
    }

    /// Karp's theorem, on the logarithms: heaviest[k][v] is the heaviest walk of k edges that starts at v.
    [[nodiscard]] double rate_of_system(std::size_t point) const {
        const auto& entries = problem_->shape().jacobian;
        const std::size_t n = problem_->state_count();
        std::vector<float> work(entries.size() + (n + 1) * n, -HUGE_VALF);
        float* const heaviest = &work[entries.size()];
        for (std::size_t e = 0; e < entries.size(); ++e) {
            const double a = std::abs(samples_.jacobian(e, point));
            if (!std::isfinite(a)) return infinity;
            if (a > 0) work[e] = static_cast<float>(std::log2(a));
        }
        std::fill_n(heaviest, n, 0.0F);
        for (std::size_t k = 1; k <= n; ++k) {
            float* const now = heaviest + k * n;
            const float* const before = now - n;
            std::copy(before + 1, before + n, now);
            for (std::size_t function = 0; function < problem_->function_count(); ++function)
                now[top(function)] = -HUGE_VALF;
            for (std::size_t e = 0; e < entries.size(); ++e) {
                float& walk = now[top(entries[e].equation)];
                if (entries[e].quantity < n) walk = std::max(walk, work[e] + before[entries[e].quantity]);
            }
        }
        float best = -HUGE_VALF;
        for (std::size_t v = 0; v < n; ++v) {
            if (std::isinf(heaviest[n * n + v])) continue;
            float least = HUGE_VALF;
            for (std::size_t k = 0; k < n; ++k)
                least = std::min(least, (heaviest[n * n + v] - heaviest[k * n + v]) / static_cast<float>(n - k));
            best = std::max(best, least);
        }
        return std::exp2(static_cast<double>(best));
    }

    const Problem* problem_;
    Samples samples_;
};

class Surveyor {
public:
    Surveyor(const Problem& problem, const Solution& guess, int power, double tolerance)
        : problem_(&problem),
          guess_(&guess),
          length_(problem.right() - problem.left()),
          power_(power),
          // The last term of the Legendre series of exp(x) on a width h is about (h / 1.5 p)^p.
          resolution_(1.15 * power * std::max(0.02, std::pow(tolerance / 4, 1.0 / power))) {}

    Survey run(const Mesh& mesh) {
        const std::size_t stride = 1 + mesh.intervals() / 1000;
        const auto breaks = mesh.breaks();
        x_.reserve(3 * (mesh.intervals() / stride + 2 * breaks.size()));
        for (std::size_t piece = 0; piece + 1 < breaks.size(); ++piece) {
            x_.push_back(mesh.point(breaks[piece], 0));
            for (std::size_t node = breaks[piece] + stride; node < breaks[piece + 1]; node += stride)
                x_.push_back(mesh[node]);
            x_.push_back(mesh.point(breaks[piece + 1] - 1, 1));
        }
        const std::size_t count = x_.size();
        const Linearization a(*problem_, *guess_, x_);
        x_.resize(3 * count);
        trace_ = std::span(x_).subspan(count, count);
        of_square_ = std::span(x_).last(count);
        a.traces(trace_, of_square_);

        for (std::size_t piece = 0, first = 0; piece + 1 < breaks.size(); ++piece) {
            const std::size_t last = first + (breaks[piece + 1] - breaks[piece] + stride - 1) / stride;
            const double from = mesh[breaks[piece]];
            const double to = mesh[breaks[piece + 1]];
            add_end_layer(a.rate(first), first, from, to);
            add_end_layer(a.rate(last), last, to, from);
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
        // A rate beyond this belongs to a singular end, not to a layer.
        if (!(rate * std::max(length_, std::abs(x)) < 1e14)) return add_singular_end(x, far);
        found_.stiffness = std::max(found_.stiffness, rate * length_);
        const double direction = far > x ? 1 : -1;
        const double trace = trace_[point];
        const double others = (trace * trace - of_square_[point]) / 2;
        // One mode dominates, and grows away from this end. The next is about as fast as others / trace.
        if (direction * trace > 0.5 * rate && std::abs(others) < 0.1 * trace * trace) rate = std::abs(others / trace);
        if (rate * length_ < 6 * resolution_ && rate * length_ < 30) return;
        const double room = std::abs(far - x) * rate;
        for (double depth = 0; depth < room;) {
            const double width = resolution_ * std::exp(0.8 * depth / power_);
            if (width > 4 * std::max(depth, resolution_) || width > rate * length_ / 4) break;
            const double next = std::min(room, depth + std::max(width, power_ / 4.0));
            const double inner = x + direction * depth / rate;
            const double outer = x + direction * next / rate;
            found_.limits.push_back({std::min(inner, outer), std::max(inner, outer), width / rate});
            depth = next;
        }
    }

    /// With a term like y / x^2, the equations on the interval at the end are ill-conditioned whatever its width. On
    /// a tiny one that does no harm.
    void add_singular_end(double x, double far) {
        const double near = x + 1e-9 * (far - x);
        std::array<double, 2> traces{};
        Linearization(*problem_, *guess_, {&near, 1}).traces({traces.data(), 1}, {&traces[1], 1});
        const double width = std::abs(near - x);
        const bool grows_inwards =
            traces[0] * (near - x) > 0.5 || (traces[1] - traces[0] * traces[0]) * width * width > 3;
        if (grows_inwards) found_.limits.push_back({x - 2 * width, x + 2 * width, width});
    }

    /// Without this a mesh could miss a resonance. For a single pair of modes the frequency is exact.
    void add_oscillation(std::size_t i) {
        const auto frequency_squared = [&](std::size_t j) { return trace_[j] * trace_[j] / 4 - of_square_[j] / 2; };
        if (!(of_square_[i] < 0 && of_square_[i + 1] < 0)) return;
        const double frequency = std::sqrt(std::min(frequency_squared(i), frequency_squared(i + 1)));
        if (!std::isfinite(frequency)) return;
        found_.stiffness = std::max(found_.stiffness, frequency * length_);
        if (frequency * length_ > 4 * resolution_)
            found_.limits.push_back({x_[i], x_[i + 1], resolution_ / frequency, true});
    }

    /// With trace = -(x - c) / w^2 the fast mode is a Gaussian of width w. False position finds c.
    void add_turning_point(std::size_t i) {
        std::array x{x_[i], x_[i + 1]};
        std::array trace{trace_[i], trace_[i + 1]};
        for (int step = 0; std::isfinite(trace[0] - trace[1]); ++step) {
            const double width = std::sqrt((x[1] - x[0]) / (trace[0] - trace[1]));
            const double share = trace[0] / (trace[0] - trace[1]);
            const double centre = x[0] + (x[1] - x[0]) * (step % 3 == 2 ? 0.5 : share);
            if (width > length_ / 24) return;
            std::array<double, 2> there{};
            if (x[1] - x[0] > width)
                Linearization(*problem_, *guess_, {&centre, 1}).traces({there.data(), 1}, {&there[1], 1});
            if (std::abs(there[0]) * width < 0.5 || step == 60) {
                const double spacing = width * std::min(resolution_ / 2, 2.0);
                found_.limits.push_back({centre - 4 * width, centre + 4 * width, spacing});
                found_.limits.push_back({centre - 7 * width, centre + 7 * width, 2 * spacing});
                return;
            }
            x.at(there[0] > 0 ? 0 : 1) = centre;
            trace.at(there[0] > 0 ? 0 : 1) = there[0];
        }
    }

    const Problem* problem_;
    const Solution* guess_;
    double length_;
    int power_;
    double resolution_;      ///< The width of an interval that resolves a mode, times the mode's rate.
    std::vector<double> x_;  ///< The points, and then the two arrays below.
    std::span<double> trace_, of_square_;
    Survey found_;
};

}  // namespace

Survey survey(const Problem& problem, const Solution& guess, const Mesh& mesh, int power, double tolerance) {
    return Surveyor(problem, guess, power, tolerance).run(mesh);
}

}  // namespace bvplab
