// The order of a search for every solution. Homotopies find those that are connected to a known one, however narrow or
// large, and deflation those that are not.
#include "analysis/condition_fit.hpp"
#include "analysis/scales.hpp"
#include "branches/deflation.hpp"
#include "branches/sameness.hpp"
#include "core/solution_algebra.hpp"
#include "search/starts.hpp"
#include "transforms/stronger.hpp"

#include <fmt/format.h>

#include <numbers>

namespace bvplab {
namespace {

constexpr std::size_t most_solutions = 100;
/// Candidates are sought to this accuracy, and then solved for in earnest.
constexpr double search_tolerance = 1e-5;
/// The sources are made weaker and stronger, down and up to these. Weaker ones have fewer branches, so those are all
/// followed.
constexpr std::array last_strengths{1e-2, 1e5};
constexpr std::size_t points_when_weaker = 1500;
constexpr std::size_t points_when_stronger = 200;
/// The limits of the search, in points of all homotopies together, and in starts that have brought nothing new.
constexpr std::size_t most_points = 12000;
constexpr std::size_t most_idle_starts = 150;
constexpr std::size_t intervals_for_deflation = 48;
constexpr std::size_t most_waves = 6;
constexpr std::array amplitudes{1.0, 0.3, 3.0, 1.0, 10.0};
/// Two answers that are each within the tolerance of one solution are this many tolerances apart, at most.
constexpr double tolerances_apart = 4;

/// `base` plus a few waves across the interval, as the `draw` picks them.
Solution disturbed(const Problem& problem, const Solution& base, const PerQuantity& scales, std::size_t draw) {
    constexpr std::array fractions{0.0, 0.2, 0.5, 0.8, 1.0};
    const Mesh mesh = Mesh::uniform(problem, 4 * most_waves);
    const double amplitude = amplitudes.at(draw % amplitudes.size());
    const auto random = [&](std::size_t quantity, std::size_t wave) {
        return 2 * scattered((draw * scales.size() + quantity) * (most_waves + 1) + wave) - 1;
    };
    std::vector<double> values;
    for (std::size_t i = 0; i < mesh.intervals() * fractions.size(); ++i) {
        const double x = mesh.point(i / fractions.size(), fractions.at(i % fractions.size()));
        const double angle = std::numbers::pi * (x - problem.left()) / length_of(problem);
        for (std::size_t function = 0; function < problem.function_count(); ++function) {
            const std::size_t state = problem.first_state(function);
            double waves = draw % 2 == 0 ? 0 : random(state, 0);
            for (std::size_t wave = 1; wave <= 1 + draw % most_waves; ++wave)
                waves += random(state, wave) * std::sin(static_cast<double>(wave) * angle);
            values.push_back(base(x, function) + amplitude * scales[state] * waves);
        }
    }
    std::vector<double> unknowns(base.unknowns().begin(), base.unknowns().end());
    for (std::size_t i = 0; i < unknowns.size(); ++i)
        unknowns[i] += amplitude * scales[problem.state_count() + i] * random(problem.state_count() + i, 0);
    return Solution::from_samples(problem, mesh, fractions, values, unknowns);
}

class Search {
public:
    Search(const Problem& problem, const SolveOptions& options)
        : posing_{&problem, &options, &ledger_}, rough_{.tolerance = search_tolerance, .registry = options.registry} {}

    Solutions run() {
        StandardSolve first;
        Result result = solve_as_posed(*posing_.problem, *posing_.options, ledger_, &first);
        const Outcome outcome = result;
        if (result.status == Status::not_applicable) return {outcome};
        if (result.solved()) keep(std::move(result), first);
        if (!posing_.standard().shape().linear) look_further(first);
        if (found_.solutions.empty()) return {outcome};
        static_cast<Outcome&>(found_) = {
            Status::solved, posing_.standard().shape().linear
                                ? "the problem is linear, so an isolated solution is its only one"
                            : found_.solutions.size() < most_solutions
                                ? "there may be more solutions than these"
                                : fmt::format("the search stopped at its limit of {} solutions", most_solutions)};
        return std::move(found_);
    }

private:
    struct Known {
        Solution standard;
        std::array<bool, 2> is_followed{};  ///< To weaker and to stronger sources.
    };

    void keep(Result result, const StandardSolve& standard) {
        found_.solutions.push_back(std::move(result));
        known_.push_back({standard.solution});
        scales_ = scales_.empty() ? standard.scales : larger_of(scales_, standard.scales);
    }

    /// The number of the solution that a candidate turns out to be, if it is one.
    std::optional<std::size_t> add(const Solution& candidate) {
        for (std::size_t i = 0; i < known_.size(); ++i) {
            if (distance_between(*cut_, candidate, known_[i].standard, candidate) < tolerances_apart * search_tolerance)
                return i;
        }
        StandardSolve standard;
        Result result = known_.size() < most_solutions ? solve_from(posing_, candidate, &standard) : Result();
        if (!result.solved()) return std::nullopt;
        const double same = tolerances_apart * std::max(posing_.options->tolerance, result.error_estimate);
        for (std::size_t i = 0; i < known_.size(); ++i) {
            // A solution of zero is found only up to the rounding of its start.
            if (distance_between(*posing_.problem, result.solution, found_.solutions[i].solution, result.solution) <
                    same ||
                distance_between(*cut_, standard.solution, known_[i].standard, candidate) <
                    std::min(same, epsilon / search_tolerance))
                return i;
        }
        result.message.clear();
        keep(std::move(result), standard);
        return known_.size() - 1;
    }

    /// A branch that comes back to the full strength ends on a solution.
    void follow(std::size_t index, std::size_t way) {
        if (std::exchange(known_[index].is_followed.at(way), true) || points_ > most_points) return;
        const Solution start = known_[index].standard;
        const CutProblem cut(posing_.standard(), {start.mesh()[0], start.mesh().nodes().back()});
        SweepOptions options{rough_, {}, way == 0, way == 0 ? points_when_weaker : points_when_stronger};
        options.solve.start = &start;
        const Sweep path = sweep([&](double factor) { return with_stronger_sources(cut, factor); }, 1,
                                 last_strengths.at(way), options);
        points_ += path.points.size();
        for (const SweepPoint& point : path.points) {
            if (const auto other = point.value == 1 ? add(point.solution) : std::nullopt)
                known_[*other].is_followed.at(way) = true;
        }
    }

    void follow_all() {
        for (std::size_t i = 0; i < known_.size(); ++i) {
            for (const std::size_t way : {0, 1}) follow(i, way);
        }
    }

    void look_further(const StandardSolve& first) {
        cut_.emplace(posing_.standard(),
                     first.mesh.intervals() > 0 ? Ends{first.mesh[0], first.mesh.nodes().back()} : usual_ends(posing_));
        follow_all();
        Run run(*cut_, rough_, ledger_);
        if (!run.choose_method(*cut_).solved()) return;
        run.look_at(*cut_);
        const Solution plain = guessed_start(*cut_, 0).value_or(fit_to_conditions(*cut_, 0));
        const PerQuantity scales = scales_.empty() ? typical_scales(*cut_, magnitudes(*cut_, plain)) : scales_;
        Deflation deflation(run, *cut_, mesh_for_deflation(run, first.mesh), scales);
        std::size_t excluded = 0;
        for (std::size_t draw = 0, idle = 0;
             idle < most_idle_starts && known_.size() < most_solutions && !run.meter.is_exhausted(); ++draw) {
            for (; excluded < known_.size(); ++excluded) deflation.exclude(stretched(*cut_, known_[excluded].standard));
            const std::size_t base = draw % (known_.size() + 1);
            const Solution start = base == 0 ? plain : stretched(*cut_, known_[base - 1].standard);
            const std::optional<Solution> root =
                deflation.find_from(draw == 0 ? plain : disturbed(*cut_, start, scales, draw));
            const bool is_new = root && add(*root) == excluded;
            idle = is_new ? 0 : idle + 1;
            if (!is_new) continue;
            ++excluded;
            follow_all();
        }
    }

    /// Equal intervals, and the nodes that the first solution has needed.
    [[nodiscard]] Mesh mesh_for_deflation(const Run& run, const Mesh& first) const {
        const Mesh& base = first.intervals() > 0 && first.intervals() < 4 * intervals_for_deflation
                               ? first
                               : Mesh(run.analysis.breaks, run.analysis.breaks);
        std::vector<double> nodes{base[0]};
        for (std::size_t i = 0; i < base.intervals(); ++i) {
            const int parts = static_cast<int>(std::ceil(intervals_for_deflation * base.width(i) / length_of(*cut_)));
            for (int part = 1; part <= parts; ++part)
                nodes.push_back(std::lerp(base[i], base[i + 1], static_cast<double>(part) / parts));
        }
        return Mesh(std::move(nodes), break_points(base));
    }

    Ledger ledger_;
    Posing posing_;
    SolveOptions rough_;
    std::optional<CutProblem> cut_;
    Solutions found_;
    std::vector<Known> known_;
    PerQuantity scales_;
    std::size_t points_ = 0;
};

}  // namespace

Solutions solve_all(const Problem& problem, const SolveOptions& options) {
    refuse_eigenproblem(problem);
    return Search(problem, options).run();
}

}  // namespace bvplab
