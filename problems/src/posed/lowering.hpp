#pragma once

#include "posed/draft.hpp"

namespace bvplab {

/// Relates the user's derivatives to the states, once the equations are solved. Where a bracket such as k*T' has become
/// a function, the states of T go on in those of the bracket.
class Lowering {
public:
    explicit Lowering(const Draft& draft);

    /// The order of a function as the user wrote it.
    [[nodiscard]] std::size_t written_order(std::size_t function) const { return chains_[function].size(); }
    /// The state that takes the place of a derivative below that order.
    [[nodiscard]] NodeId state_for(std::size_t function, std::size_t derivative) const {
        return chains_[function][derivative];
    }

    /// An expression in the states alone, away from any point source.
    NodeId operator()(NodeId root);
    /// Of each function, without the point sources.
    [[nodiscard]] const std::vector<NodeId>& f() const { return f_; }

private:
    NodeId of_leaf(NodeId leaf);

    const Draft* draft_;
    std::vector<NodeId> f_;
    std::vector<std::vector<NodeId>> chains_;
    TotalDerivative differentiate_;
    std::map<NodeId, NodeId> known_;
};

}  // namespace bvplab
