#pragma once

#include "eigen/task.hpp"

#include <optional>

namespace bvplab {

/// What an Eigensolver has found. The pairs have no functions.
struct OwnEigenvalues : Eigenpairs {
    MethodNames method{};
    bool is_trusted = false;  ///< The method is bundled, and needs no second opinion.
};

/// Runs the Eigensolver that is named, or else the one of highest priority that succeeds. Nothing if another method is
/// named, or if none is and no Eigensolver succeeds.
std::optional<OwnEigenvalues> find_by_own_algorithm(Run& run, const SpectrumMeasure& measure);

/// The nodes of an EigenvalueRequest.
std::vector<double> nodes_around_features(const Analysis& analysis);

}  // namespace bvplab
