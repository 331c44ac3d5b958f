#pragma once

#include "transforms/cut.hpp"

#include <bvplab/samples.hpp>

namespace bvplab {

/// What the equations of an eigenproblem say of its eigenfunctions towards one infinite end, with the coefficients
/// taken as constant at each place (the WKB approximation).
class FarField {
public:
    FarField(const Problem& problem, std::size_t side, double length);

    /// The mu from which the solutions oscillate for ever, so that the spectrum is continuous. Infinite or huge if
    /// there is none, and NaN if the coefficients do not settle.
    [[nodiscard]] double threshold();
    /// The distance beyond which an eigenfunction has fallen by exp(-depth) against the solution that grows. Infinite
    /// if the modes do not part that far.
    [[nodiscard]] double reach_for(double mu, double depth);
    /// Kneser's criterion: whether the solutions keep turning beyond this distance, so that they may have zeros there.
    [[nodiscard]] bool turns_beyond(double mu, double distance);

private:
    struct Modes {
        double decay;      ///< Half the gap between the modes that the conditions exclude and the others.
        double frequency;  ///< Where there is no such gap.
    };

    [[nodiscard]] Modes modes_at(const Samples& samples, std::size_t point) const;
    [[nodiscard]] double threshold_at(double distance) const;

    const Problem* problem_;
    double origin_, direction_;
    std::size_t excluded_;
    std::vector<double> distances_;
    Samples samples_;
};

}  // namespace bvplab
