#include "search/jumps.hpp"

#include "accuracy/difference.hpp"
#include "search/homotopies.hpp"

#include <fmt/format.h>

namespace bvplab {
namespace {

/// Widths are shares of the size of a jump's argument. The first is narrow enough to keep to the solution meant.
constexpr std::array first_widths{0.01, 0.1, 1.0};
/// The error of rounding off falls with the width, or with its root where the solution comes to rest on the jump. So
/// a width this many times smaller leaves at most a third of the difference that it makes. A half is counted.
constexpr double sharpening = 16;
constexpr double share_left = 0.5;
/// Of the tolerance. The rest is for the error of rounding off, whose measure holds the errors of two meshes too.
constexpr double share_for_mesh = 0.3;
/// Enough to take the width from any tolerance to its square.
constexpr int most_sharpenings = 12;

class Sharpening {
public:
    Sharpening(Run& run, const Problem& problem) : run_(&run), problem_(&problem) {}

    std::optional<Attempt> from(const Attempt& start, bool may_ease) {
        if (!begin(start, may_ease) || !narrow_to(std::min(width_, run_->options->tolerance))) return std::nullopt;
        Attempt wider = solve_here();
        std::optional<Attempt> best;
        for (int step = 0; step < most_sharpenings && wider.solved() && narrow_to(width_ / sharpening); ++step) {
            Attempt sharper = solve_here();
            if (!sharper.solved()) break;
            best = judged(sharper, wider.solution);
            if (best->solved()) break;
            wider = std::move(sharper);
        }
        return best;
    }

private:
    const Problem& rounded(double width) {
        run_->note([&] { return fmt::format("rounding the jumps off over a relative {:.2g}", width); });
        rounded_ = problem_->with_rounded_jumps(along_, width);
        return *rounded_;
    }

    bool begin(const Attempt& start, bool may_ease) {
        along_ = start.solution;
        for (const double width : first_widths) {
            near_ = step_on_the_way(*run_, rounded(width_ = width), start);
            if (near_.solved()) return true;
        }
        std::optional<PathEnd> eased = may_ease ? ease(*run_, *rounded_, start, loose_steps) : std::nullopt;
        if (eased) near_ = std::move(eased->last);
        return eased && eased->reached == 0;
    }

    bool narrow_to(double width) {
        along_ = near_.solution;
        // A step must know the place of a jump to within its width, or the next would look for it elsewhere.
        const Path path{std::log(width_), std::log(width), std::log(sharpening), false,
                        std::min(loose_steps, run_->options->tolerance)};
        PathEnd end = follow_path(
            *run_, [&](double logarithm) -> const Problem& { return rounded(std::exp(logarithm)); }, near_, path);
        near_ = std::move(end.last);
        width_ = width;
        return end.reached == path.to;
    }

    Attempt solve_here() { return checked_attempt(*run_, *rounded_, near_, Footing::patient, 0, share_for_mesh); }

    [[nodiscard]] Attempt judged(Attempt found, const Solution& wider) const {
        const Difference apart = difference_on_both_meshes(*problem_, found.solution, wider);
        found.accuracy.error += share_left * largest_ratio(apart.largest, found.accuracy.rounding.scales);
        if (found.accuracy.error <= run_->options->tolerance) {
            found.message = fmt::format(
                "the jumps in the equations were rounded off over a relative {:.0e}, which the error estimate "
                "includes. "
                "Where the solution rests on a jump, the equations hold with a value between its two sides",
                width_);
            return found;
        }
        found.end_with({Status::tolerance_not_met,
                        fmt::format("the tolerance {:g} was not met: the accuracy reached is {:.1e}, with the jumps in "
                                    "the equations rounded off over a relative {:.0e}. Sharper ones were not solved",
                                    run_->options->tolerance, found.accuracy.error, width_)},
                       false);
        return found;
    }

    Run* run_;
    const Problem* problem_;
    std::unique_ptr<Problem> rounded_;
    Solution along_;  ///< It gives the sizes of the jumps' arguments.
    Attempt near_;    ///< The solution for the present width.
    double width_ = 0;
};

}  // namespace

std::optional<Attempt> solve_with_rounded_jumps(Run& run, const Problem& problem, const Attempt& start, bool may_ease) {
    if (!problem.shape().switches || run.has_fixed_mesh() || !problem.with_rounded_jumps(start.solution, 1))
        return std::nullopt;
    return Sharpening(run, problem).from(start, may_ease);
}

}  // namespace bvplab
