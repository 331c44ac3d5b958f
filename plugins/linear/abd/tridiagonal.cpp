#include "tridiagonal.hpp"

#include <algorithm>
#include <cmath>

namespace abd {
namespace {

/// The row in hand stays the pivot unless the next is this many times better. Then a matrix that is nearly diagonally
/// dominant needs no exchange, which the processor foresees.
constexpr double exchange_threshold = 4;

}  // namespace

bool Tridiagonal::factor(const bvplab::BlockTridiagonalMatrix& a) {
    const std::size_t last = a.size() - 1;
    steps_.resize(a.size());
    const double* entries = a.lower(0).data();
    double diagonal = entries[1];
    double upper = last > 0 ? entries[2] : 0;
    double size = std::max(std::abs(diagonal), std::abs(upper));
    bool is_regular = true;
    for (std::size_t i = 0; i < last; ++i) {
        const double* below = entries + 3 * (i + 1);
        const double beyond = i + 1 < last ? below[2] : 0;
        const double size_below = std::max({std::abs(below[0]), std::abs(below[1]), std::abs(beyond)});
        if (std::abs(below[0]) / size_below * size > exchange_threshold * std::abs(diagonal)) [[unlikely]] {
            const double reciprocal = 1 / below[0];
            const double multiplier = diagonal * reciprocal;
            steps_[i] = {multiplier, reciprocal, below[1] * reciprocal, beyond * reciprocal, true};
            diagonal = upper - multiplier * below[1];
            upper = -multiplier * beyond;
        } else {
            const double multiplier = below[0] / diagonal;
            const double reciprocal = 1 / diagonal;
            steps_[i] = {multiplier, reciprocal, upper * reciprocal, 0, false};
            diagonal = below[1] - multiplier * upper;
            upper = beyond;
            size = size_below;
        }
        is_regular &= std::isfinite(steps_[i].reciprocal) && steps_[i].reciprocal != 0;
    }
    steps_[last] = {0, 1 / diagonal, 0, 0, false};
    return is_regular && std::isfinite(steps_[last].reciprocal) && steps_[last].reciprocal != 0;
}

void Tridiagonal::solve(std::span<const double> b, std::span<double> x) const {
    const std::size_t last = steps_.size() - 1;
    double in_hand = b[0];
    for (std::size_t i = 0; i < last; ++i) {
        const Step& step = steps_[i];
        if (step.exchanges) [[unlikely]] {
            x[i] = b[i + 1] * step.reciprocal;
            in_hand -= step.multiplier * b[i + 1];
        } else {
            x[i] = in_hand * step.reciprocal;
            in_hand = b[i + 1] - step.multiplier * in_hand;
        }
    }
    double next = x[last] = in_hand * steps_[last].reciprocal;
    double after_next = 0;
    for (std::size_t i = last; i-- > 0;) {
        x[i] = (x[i] - steps_[i].after_next * after_next) - steps_[i].next * next;
        after_next = next;
        next = x[i];
    }
}

}  // namespace abd
