#pragma once

/// How long the steps along a branch are. Lengths are in a norm in which 1 is a change of the solution by its own size,
/// or of the parameter across its range.
namespace bvplab {

inline constexpr double first_step = 0.01;
inline constexpr double longest_step = 0.12;
inline constexpr double shortest_step = 1e-7;
/// A suspicion of two special points in one step shortens it no further than this. A double zero never clears it.
inline constexpr double shortest_suspect_step = 2e-4;

/// What a step has shown.
struct BranchStep {
    double length = 0;
    double turn = 0;        ///< The angle between the tangents at its ends.
    double correction = 0;  ///< How far its end lies from where it was predicted.
    int iterations = 0;
    /// The rate of the parameter at its two ends, and on average.
    double first_slope = 0, last_slope = 0, mean_slope = 0;
};

/// The logarithm of the magnitude of the Jacobian's determinant, along a step whose length is taken as 1.
struct DeterminantTrend {
    double change = 0;
    double first_rate = 0, last_rate = 0;
    int zeros = 0;          ///< The folds and branch points that the signs show.
    double usual_bend = 0;  ///< What last_rate - first_rate would be, going by the step before.
};

bool passes_fold(const BranchStep& step);
/// At what share of a step that passes a fold the cubic through the parameter's values and slopes turns.
double turning_share(const BranchStep& step);
/// Whether that cubic comes near to turning back and forth.
bool may_hide_folds(const BranchStep& step);
/// Two zeros leave the sign as it is. So the determinant must look like an exponential times at most one linear factor.
bool may_hide_zeros(const DeterminantTrend& trend);

/// A step that turns or is corrected much may have landed on another branch.
bool is_too_long(const BranchStep& step);
double next_length(const BranchStep& step);

/// What a change of the parameter is measured against. Across decades it goes by ratios.
double parameter_scale(double from, double to, double value);

}  // namespace bvplab
