// The eigenvalues of a problem that is not in standard form. On an infinite interval they are those of bound states.
#include "eigen/spectrum.hpp"
#include "analysis/asymptotics.hpp"
#include "analysis/natural_units.hpp"
#include "core/solution_algebra.hpp"
#include "posed/far_field.hpp"
#include "posed/reach.hpp"
#include "posed/solve.hpp"
#include "posed/stage.hpp"
#include "posed/tails.hpp"
#include "transforms/fixed_eigenvalue.hpp"
#include "transforms/rescaled.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

constexpr int most_rounds = 60;
/// The ends are found with eigenvalues of this accuracy.
constexpr double rough_tolerance = 1e-4;
/// The eigenfunctions fall to the tolerance, and this many factors of e more. The eigenvalues' error is its square.
constexpr double extra_depth = 2;
constexpr double reach_margin = 1.1;
/// Within this share of the spacing from the threshold, a state is not told from the continuous spectrum.
constexpr double indistinct = 1e-9;
constexpr double most_growth = 4;
/// Without a lower bound, states are looked for within this many times the first reach.
constexpr double reach_without_bounds = 64;

/// The functions that a rewrite adds, such as a bending moment, have units that are far from those of the user's.
Spectrum spectrum_in_natural_units(const Posing& posing, const Problem& cut, std::size_t count,
                                   const SolveOptions& options) {
    if (cut.function_count() == posing.problem->function_count())
        return standard_spectrum(cut, count, options, *posing.ledger);
    const RescaledProblem rescaled(cut, natural_units(*with_fixed_eigenvalue(cut, asymptotics(cut).unit)));
    Spectrum spectrum = standard_spectrum(rescaled, count, options, *posing.ledger);
    for (Solution& function : spectrum.eigenfunctions) function = rescaled.restored(function);
    return spectrum;
}

class BoundStates {
public:
    BoundStates(const Posing& posing, std::size_t count)
        : posing_(&posing),
          problem_(&posing.standard()),
          count_(count),
          core_(finite_part(problem_->shape().interval)),
          least_(least_ends(*problem_)),
          first_(first_ends(*with_fixed_eigenvalue(*problem_, 0), posing.length())),
          ends_(first_) {
        for (std::size_t side = 0; side < 2; ++side) {
            if (!std::isinf(side == 0 ? problem_->left() : problem_->right())) continue;
            const double threshold = fields_.at(side).emplace(*problem_, side, posing.length()).threshold();
            threshold_ =
                std::isnan(threshold) || std::isnan(threshold_) ? not_a_number : std::min(threshold_, threshold);
        }
    }

    Spectrum find() {
        if (std::isnan(threshold_))
            return {{Status::not_applicable,
                     "the coefficients keep oscillating towards infinity, so the spectrum consists of bands"}};
        SolveOptions options = posing_->default_options();
        options.tolerance = std::max(options.tolerance, rough_tolerance);
        options.values_only = true;
        bool is_final = false;
        for (int round = 0; round < most_rounds; ++round) {
            Spectrum spectrum = solve_between_ends(options, is_final);
            if (!spectrum.solved() || (is_final && posing_->has_fixed_mesh()))
                return cut_to_bound(std::move(spectrum), is_final);
            if (!is_final) spread_ = std::max(mu_of(spectrum, 1) - mu_of(spectrum, 0), std::abs(mu_of(spectrum, 0)));
            bound_ = count_bound(spectrum);
            const Ends wanted = ends_for(spectrum, is_final);
            const bool suffices = wanted[0] >= ends_[0] && wanted[1] <= ends_[1];
            if (suffices && (is_final || bound_ == 0)) return cut_to_bound(std::move(spectrum), true);
            last_ = spectrum.eigenvalues;
            move_towards(wanted, suffices);
            if (suffices) options = posing_->options_at(posing_->options->tolerance);
            is_final = is_final || suffices;
        }
        return {{Status::not_converged, "the eigenvalues do not settle as the interval is extended towards infinity"}};
    }

private:
    [[nodiscard]] double mu_of(const Spectrum& spectrum, std::size_t i) const {
        return std::pow(spectrum.eigenvalues[i], problem_->shape().eigenvalue_power);
    }
    [[nodiscard]] double reach(Ends ends, std::size_t side) const { return std::abs(ends.at(side) - core_.at(side)); }
    [[nodiscard]] double end_at(double distance, std::size_t side) const {
        return core_.at(side) + (side == 0 ? -distance : distance);
    }

    [[nodiscard]] Spectrum solve_between_ends(const SolveOptions& options, bool is_final) const {
        posing_->note(fmt::format("the interval is cut off at {} and {}", problem_->place_name(ends_[0], 3),
                                  problem_->place_name(ends_[1], 3)));
        std::optional<CheckingScope> checking;
        if (!is_final) checking.emplace(*posing_->ledger);
        // The one above the bound states shows how far apart the eigenvalues are.
        const std::size_t count = is_final ? bound_ : std::max<std::size_t>(count_, 2);
        return spectrum_in_natural_units(*posing_, CutProblem(*problem_, ends_), count, options);
    }

    [[nodiscard]] std::size_t count_bound(const Spectrum& spectrum) const {
        const std::size_t found = spectrum.eigenvalues.size();
        std::size_t bound = 0;
        while (bound < std::min(count_, found) && mu_of(spectrum, bound) < threshold_ - indistinct * spread_) ++bound;
        return bound;
    }

    /// Ends that hold the solution to zero raise the eigenvalues, and ends that leave it free lower them.
    [[nodiscard]] bool may_have_more() {
        for (std::size_t side = 0; side < 2; ++side) {
            if (fields_.at(side) && fields_.at(side)->turns_beyond(threshold_, reach(ends_, side))) return true;
        }
        if (problem_->state_count() != 2)
            return reach(ends_, 0) + reach(ends_, 1) < reach_without_bounds * (reach(first_, 0) + reach(first_, 1));
        const CheckingScope checking(*posing_->ledger);
        SolveOptions options = posing_->default_options();
        options.values_only = true;
        const Spectrum lower =
            spectrum_in_natural_units(*posing_, *cut_with_free_ends(*problem_, ends_), bound_ + 1, options);
        return !lower.solved() || count_bound(lower) > bound_;
    }

    [[nodiscard]] Ends ends_for(const Spectrum& spectrum, bool is_final) {
        const double depth = extra_depth - std::log(posing_->options->tolerance);
        const bool looks_further = !is_final && bound_ < count_ && may_have_more();
        Ends wanted = ends_;
        for (std::size_t side = 0; side < 2; ++side) {
            std::optional<FarField>& field = fields_.at(side);
            if (!field || (bound_ == 0 && !looks_further)) continue;
            double distance = field->reach_for(looks_further ? threshold_ : mu_of(spectrum, bound_ - 1), depth);
            // Where the modes do not part, the eigenvalues themselves must show that the end is far enough.
            if (std::isinf(distance) || distance > first_reach_limit(side))
                distance =
                    (!looks_further && has_settled(spectrum, is_final) ? 1 / reach_margin : 2) * reach(ends_, side);
            wanted.at(side) = end_at(std::max(distance, reach(least_, side)), side);
        }
        if (looks_further && wanted[0] >= ends_[0] && wanted[1] <= ends_[1]) return moved_out(*problem_, ends_, 2);
        return wanted;
    }

    [[nodiscard]] double first_reach_limit(std::size_t side) const { return 1e6 * reach(first_, side); }

    [[nodiscard]] bool has_settled(const Spectrum& spectrum, bool is_final) const {
        const double tolerance = is_final ? posing_->options->tolerance / 2 : rough_tolerance;
        if (last_.size() < bound_) return false;
        for (std::size_t i = 0; i < bound_; ++i) {
            const double size = std::max(std::abs(spectrum.eigenvalues[i]), std::abs(spectrum.eigenvalues[0]));
            if (std::abs(spectrum.eigenvalues[i] - last_[i]) > tolerance * size) return false;
        }
        return true;
    }

    /// Ends may also move in, but only once they are known.
    void move_towards(Ends wanted, bool suffices) {
        for (std::size_t side = 0; side < 2; ++side) {
            const double now = reach(ends_, side);
            const double next = std::min(reach_margin * reach(wanted, side), most_growth * now);
            if (fields_.at(side)) ends_.at(side) = end_at(suffices || next > now ? next : now, side);
        }
    }

    [[nodiscard]] Spectrum cut_to_bound(Spectrum spectrum, bool is_final) const {
        if (!spectrum.solved() && !is_final)
            return {{spectrum.status == Status::tolerance_not_met ? Status::not_converged : spectrum.status,
                     spectrum.message}};
        if (spectrum.eigenvalues.empty()) return spectrum;
        spectrum.eigenvalues.resize(bound_);
        spectrum.error_estimates.resize(bound_);
        spectrum.eigenfunctions.resize(std::min(bound_, spectrum.eigenfunctions.size()));
        if (bound_ == count_ || !spectrum.solved()) return spectrum;
        const ProblemShape& shape = problem_->shape();
        const double start =
            std::abs(threshold_) < indistinct * spread_
                ? 0
                : std::copysign(std::pow(std::abs(threshold_), 1.0 / shape.eigenvalue_power), threshold_);
        spectrum.message += fmt::format("{}there {} below the continuous spectrum, which starts at {} = {:.6g}",
                                        spectrum.message.empty() ? "" : "; ",
                                        bound_ == 0   ? "is no eigenvalue"
                                        : bound_ == 1 ? "is only 1 eigenvalue"
                                                      : fmt::format("are only {} eigenvalues", bound_),
                                        shape.unknowns[0].name, start);
        return spectrum;
    }

    const Posing* posing_;
    const Problem* problem_;
    std::size_t count_;
    Ends core_, least_, first_, ends_;
    std::array<std::optional<FarField>, 2> fields_;
    std::vector<double> last_;
    double threshold_ = infinity;
    double spread_ = 0;
    std::size_t bound_ = 0;
};

/// The map back changes the functions, and the variable that they are integrated over.
Solution normalized(const Problem& problem, const Solution& function) {
    double sum = 0;
    for (std::size_t i = 0; i < function.mesh().intervals(); ++i) {
        for (std::size_t j = 0; j < problem.function_count(); ++j) {
            double odd = -1;
            for (const double c : function.series(i, problem.first_state(j)))
                sum += function.mesh().width(i) * c * c / (odd += 2);
        }
    }
    const Solution scaled = combination(problem, 1 / std::sqrt(sum), function, 0, function);
    const std::span<const double> coefficients = coefficients_of(scaled);
    return {problem, function.mesh(), {coefficients.begin(), coefficients.end()}, function.unknowns()};
}

}  // namespace

Spectrum spectrum_as_posed(const Problem& problem, std::size_t count, const SolveOptions& options, Ledger& ledger) {
    // The map back judges the functions, so a problem that has one needs them.
    SolveOptions inner = options;
    const Posing posing{&problem, &inner, &ledger};
    inner.values_only = options.values_only && posing.posed() == nullptr;
    Spectrum spectrum = has_infinite_end(problem) ? BoundStates(posing, count).find()
                                                  : spectrum_in_natural_units(posing, posing.standard(), count,
                                                                              posing.options_at(options.tolerance));
    for (Solution& function : spectrum.eigenfunctions) {
        if (posing.posed() != nullptr) {
            if (Outcome verdict = posing.posed()->judge(function); !verdict.solved()) return {std::move(verdict)};
            function = normalized(problem, posing.map_back(function).solution);
        }
        Degrees degrees;
        if (std::isinf(problem.left())) degrees[0].resize(problem.function_count());
        if (std::isinf(problem.right())) degrees[1].resize(problem.function_count());
        function = with_tails(problem, std::move(function), degrees);
    }
    if (options.values_only) spectrum.eigenfunctions.clear();
    spectrum.work = ledger.work;
    spectrum.checking = ledger.checking;
    return spectrum;
}

}  // namespace bvplab
