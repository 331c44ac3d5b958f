#pragma once

#include "posed/draft.hpp"

#include <set>

namespace bvplab {

/// The points of a problem, and their places in the variable of its standard form. An unknown point stays at its
/// starting value there, and the pieces beside it are stretched. Where a state jumps, a *seam* is put in: a short
/// interval on which the user's variable stands still, and the state moves to its new value.
class Layout {
public:
    struct Station {
        NodeId at;
        double start;
        std::string name;
        double left = 0, right = 0;  ///< The two sides of its seam, or both its one place.
        std::set<NodeId> jumping{};  ///< The states.
    };

    explicit Layout(const Draft& draft);

    /// The station of a point, which is added if it is new. The term is blamed if it lies outside the interval.
    Station& station(NodeId at, const Term& term);
    [[nodiscard]] bool is_inner(const Station& station) const {
        return station.start > stations_.begin()->first && station.start < stations_.rbegin()->first;
    }
    /// Gives the stations their places. No state may be said to jump after this.
    void close();

    [[nodiscard]] std::vector<Station> stations() const;
    [[nodiscard]] bool has_unknown_points() const { return !unknown_.empty(); }
    [[nodiscard]] bool has_seams() const;

    /// An expression on one side of a station, or with a `side` of 0 at it. Only the states are left to vary.
    NodeId at_station(NodeId root, const Station& station, int side) const;
    /// Decides the comparisons of the variable with unknown points, or with any points if the piece has an unknown end,
    /// as they are on the piece that holds `x`.
    std::vector<NodeId> on_piece(std::span<const NodeId> roots, double x) const;

private:
    [[nodiscard]] bool changes_sign_at_a_station(NodeId argument) const;

    const Draft* draft_;
    std::map<double, Station> stations_;
    std::vector<NodeId> unknown_;
    double size_ = 0;  ///< Of the largest finite point.
};

}  // namespace bvplab
