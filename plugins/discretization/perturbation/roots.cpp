#include "roots.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

namespace perturbation {
namespace {

/// Of the tolerance: the error that the search may leave, and how far from an approximation its bracket reaches.
constexpr double search_share = 1e-3;
constexpr double bracket_share = 0.25;
constexpr double narrowest_bracket = 4 * std::numeric_limits<double>::epsilon();
/// Of the lowest eigenvalue of a free string as long: the least that an eigenvalue's size is taken to be.
constexpr double least_size = 0.01;
constexpr int most_rounds = 300;
/// Highway's sine and cosine hold up to about this argument.
constexpr double most_radians = 3e4;

/// What is known of one eigenvalue.
struct Bracket {
    Shot low{-HUGE_VAL}, high{HUGE_VAL};
    /// The end that was replaced last.
    Shot former{NAN};

    [[nodiscard]] double width() const { return high.mu - low.mu; }
    [[nodiscard]] bool holds_one() const { return high.count == low.count + 1 && std::isfinite(width()); }
    [[nodiscard]] double secant_share() const {
        return holds_one() && low.miss != high.miss ? std::clamp(low.miss / (low.miss - high.miss), 0.0, 1.0) : 0.5;
    }

    /// Inverse quadratic interpolation where it is monotone, and else bisection (Chandrupatla, 1997).
    [[nodiscard]] double share_of_next_shot() const {
        const bool was_low = former.mu < low.mu;
        const Shot& a = was_low ? low : high;
        const Shot& b = was_low ? high : low;
        const Shot& c = former;
        if (std::isnan(c.mu) || c.count != a.count) return std::clamp(secant_share(), 0.2, 0.8);
        const double place = (a.mu - b.mu) / (c.mu - b.mu);
        const double rise = (a.miss - b.miss) / (c.miss - b.miss);
        if (!(rise * rise < place && (1 - rise) * (1 - rise) < 1 - place)) return 0.5;
        const double share = a.miss / (b.miss - a.miss) * c.miss / (b.miss - c.miss) +
                             (c.mu - a.mu) / (b.mu - a.mu) * a.miss / (c.miss - a.miss) * b.miss / (c.miss - b.miss);
        return was_low ? share : 1 - share;
    }
};

class Search {
public:
    Search(const Path& path, std::size_t count, double tolerance)
        : path_(&path), brackets_(count), tolerance_(tolerance) {
        double length = 0;
        for (const Step& step : path.steps) {
            length += 2 * std::sqrt(step.squared_radius);
            // A narrow well holds no state near its bottom.
            floor_ = std::min(floor_, (step.level + 0.25) / step.squared_radius);
            ceiling_ = std::min(ceiling_, (step.level + most_radians * most_radians) / step.squared_radius);
        }
        unit_ = std::pow(std::numbers::pi / length, 2);
    }

    void start_near(std::span<const double> values) {
        for (const double mu : values) {
            const double offset = bracket_share * std::max(tolerance_, 4 * narrowest_bracket) * size_at(mu);
            shots_.insert(shots_.end(), {{mu - offset}, {mu + offset}});
        }
        take_shots();
    }

    std::vector<double> finish() {
        enclose();
        for (int round = 0; round < most_rounds; ++round) {
            for (std::size_t k = 0; k < brackets_.size(); ++k) aim(k);
            if (shots_.empty()) break;
            take_shots();
        }
        if (!is_done()) throw Refusal{"the search for the eigenvalues did not end"};
        std::vector<double> values;
        for (const Bracket& bracket : brackets_)
            values.push_back(bracket.low.mu + bracket.secant_share() * bracket.width());
        std::ranges::sort(values);
        return values;
    }

private:
    [[nodiscard]] double size_at(double mu) const { return std::max(std::abs(mu), least_size * unit_); }

    /// The secant's error is about the square of the width over the distance to the next eigenvalue.
    [[nodiscard]] double allowed_width(std::size_t k) const {
        const Bracket& own = brackets_[k];
        const double size = std::min(size_at(own.low.mu), size_at(own.high.mu));
        const double error = std::max(search_share * tolerance_, narrowest_bracket) * size;
        const double below = k > 0 ? own.low.mu - brackets_[k - 1].high.mu : size;
        const double above = k + 1 < brackets_.size() ? brackets_[k + 1].low.mu - own.high.mu : 0;
        const double gap = own.holds_one() ? std::max(0.0, std::min(below, above)) : 0;
        return std::max(error, std::min(std::sqrt(error * gap), 3 * bracket_share * tolerance_ * size));
    }

    [[nodiscard]] bool is_done() const {
        for (std::size_t k = 0; k < brackets_.size(); ++k) {
            if (brackets_[k].width() > allowed_width(k)) return false;
        }
        return true;
    }

    void aim(std::size_t k) {
        const Bracket& own = brackets_[k];
        const double allowed = allowed_width(k);
        if (own.width() <= allowed) return;
        double share =
            own.holds_one()
                ? own.share_of_next_shot()
                : (static_cast<double>(k + 1) - own.low.count) /
                      (std::min(own.high.count, static_cast<double>(brackets_.size() + 1)) - own.low.count + 1);
        // High up, the count grows as the root of mu.
        if (!own.holds_one() && own.low.mu >= floor_) {
            const double ratio = std::sqrt((own.low.mu - floor_) / (own.high.mu - floor_));
            share *= (2 * ratio + share * (1 - ratio)) / (1 + ratio);
        }
        const double margin = 0.4 * allowed / own.width();
        shots_.push_back({own.low.mu + std::clamp(share, margin, 1 - margin) * own.width()});
    }

    /// Steps outward until all have a bracket.
    void enclose() {
        double down = unit_;
        double up = unit_ * std::pow(static_cast<double>(brackets_.size()) + 0.5, 2);
        for (int round = 0; round < most_rounds; ++round, down *= 16, up *= 16) {
            if (std::isinf(brackets_.front().low.mu))
                shots_.push_back({std::min(floor_, brackets_.front().high.mu) - down});
            for (const double factor : {1.0, 2.5, 6.3}) {
                if (std::isinf(brackets_.back().high.mu))
                    shots_.push_back({std::max(floor_, brackets_.back().low.mu) + factor * up});
            }
            if (shots_.empty()) return;
            take_shots();
        }
        throw Refusal{"no bound on the eigenvalues was found"};
    }

    void take_shots() {
        shoot(*path_, shots_);
        for (const Shot& shot : shots_) {
            if (!(shot.count >= 0 && shot.mu < ceiling_ && std::isfinite(shot.miss)))
                throw Refusal{"the eigenvalues are beyond the range of its functions"};
            const auto first_above =
                static_cast<std::size_t>(std::min(shot.count, static_cast<double>(brackets_.size())));
            const auto is_inside = [&](std::size_t k) {
                return brackets_[k].low.mu < shot.mu && shot.mu < brackets_[k].high.mu;
            };
            for (std::size_t k = first_above; k < brackets_.size() && is_inside(k); ++k)
                brackets_[k].former = std::exchange(brackets_[k].low, shot);
            for (std::size_t k = first_above; k > 0 && is_inside(k - 1); --k)
                brackets_[k - 1].former = std::exchange(brackets_[k - 1].high, shot);
        }
        shots_.clear();
    }

    const Path* path_;
    std::vector<Bracket> brackets_;
    std::vector<Shot> shots_;
    double tolerance_;
    double unit_ = 0;
    double floor_ = HUGE_VAL;  ///< About where the spectrum begins.
    double ceiling_ = HUGE_VAL;
};

}  // namespace

std::vector<double> roots_of(const Path& path, std::size_t count, double tolerance, std::span<const double> near) {
    Search search(path, count, tolerance);
    search.start_near(near);
    return search.finish();
}

}  // namespace perturbation
