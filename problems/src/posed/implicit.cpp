// Equations that are not linear in the highest derivatives, or in the algebraic functions. One value after another is
// eliminated: by a formula where an equation is linear in it, and else as the root that is found at each point.
#include "limits.hpp"
#include "posed/draft.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <set>

namespace bvplab {
namespace {

class Elimination {
public:
    explicit Elimination(Draft& draft) : draft_(&draft), graph_(&draft.graph()), rows_(draft.model->residuals) {
        const std::vector<Function>& functions = draft.model->shape.functions;
        for (std::size_t i = 0; i < functions.size(); ++i) {
            unsolved_.insert(graph_->leaf(Op::state, i, functions[i].order));
            open_rows_.insert(i);
        }
    }

    std::vector<NodeId> solve() {
        std::vector<std::pair<NodeId, NodeId>> found;
        while (!open_rows_.empty()) {
            const Choice choice = best_choice();
            const NodeId row = rows_[choice.row];
            open_rows_.erase(choice.row);
            const NodeId value = choice.is_linear ? by_formula(row, choice.leaf) : as_root(choice);
            unsolved_.erase(choice.leaf);
            for (const std::size_t other : open_rows_) rows_[other] = put_in(rows_[other], choice.leaf, value);
            found.emplace_back(choice.leaf, value);
        }
        std::vector<NodeId> f(rows_.size());
        for (std::size_t i = found.size(); i-- > 0;) {
            const auto known = [&](NodeId leaf) { return is_highest(leaf) ? f[(*graph_)[leaf].operands[0]] : leaf; };
            f[(*graph_)[found[i].first].operands[0]] = graph_->substitute(std::array{found[i].second}, known)[0];
        }
        return f;
    }

private:
    struct Choice {
        std::size_t row = 0;
        NodeId leaf = 0;
        bool is_linear = false;
        int cost = 0;
    };

    [[nodiscard]] bool is_highest(NodeId id) const {
        const Node leaf = (*graph_)[id];
        return leaf.op == Op::state && leaf.operands[1] == draft_->model->shape.functions[leaf.operands[0]].order;
    }

    [[nodiscard]] std::vector<NodeId> unsolved_in(NodeId root) const {
        std::vector<NodeId> held = graph_->reachable(std::array{root});
        std::erase_if(held, [&](NodeId id) { return !unsolved_.contains(id); });
        return held;
    }

    NodeId put_in(NodeId root, NodeId leaf, NodeId value) {
        return graph_->substitute(std::array{root}, [&](NodeId id) { return id == leaf ? value : id; })[0];
    }

    /// An equation in one value comes first. Then one that can be divided by a constant, which is never zero.
    Choice best_choice() {
        std::optional<Choice> best;
        for (const std::size_t row : open_rows_) {
            const std::vector<NodeId> held = unsolved_in(rows_[row]);
            if (held.empty())
                throw draft_->equations[row]->marked_error(
                    "with the others, this equation fixes no highest derivative and no algebraic function. Such a "
                    "system has a higher index than 1, or its equations depend on each other.");
            for (const NodeId leaf : held) {
                const auto is_leaf = [wanted = (*graph_)[leaf]](const Node& node) {
                    return node.op == Op::state && node.operands == wanted.operands;
                };
                const bool is_linear = degree_in(*graph_, rows_[row], is_leaf) != Degree::nonlinear;
                if (held.size() == 1) return {row, leaf, is_linear};
                const int cost = !is_linear                                                        ? 2
                                 : graph_->value_of(partial_derivative(*graph_, rows_[row], leaf)) ? 0
                                                                                                   : 1;
                if (!best || cost < best->cost) best = {row, leaf, is_linear, cost};
            }
        }
        return best.value_or(Choice());
    }

    NodeId by_formula(NodeId row, NodeId leaf) {
        return graph_->divide(put_in(row, leaf, Graph::zero), graph_->negate(partial_derivative(*graph_, row, leaf)));
    }

    NodeId as_root(const Choice& choice) {
        const NodeId row = rows_[choice.row];
        const FileEntry& entry = *draft_->equations[choice.row];
        std::size_t level = 0;
        for (const NodeId id : graph_->reachable(std::array{row})) {
            if ((*graph_)[id].op == Op::root && !unsolved_in(id).empty())
                level = std::max<std::size_t>(level, 1 + std::countr_zero((*graph_)[(*graph_)[id].operands[0]].open));
        }
        if (level >= limits::coupled_implicit)
            throw entry.marked_error(fmt::format("more implicit equations depend on each other than the limit of {}.",
                                                 limits::coupled_implicit));
        const NodeId sought = graph_->sought(level);
        const NodeId slope = partial_derivative(*graph_, row, choice.leaf);
        if (slope == Graph::zero)
            throw entry.marked_error(
                fmt::format("this equation does not change with {}, but for jumps, so it cannot be solved for that.",
                            draft_->translator->leaf_name(choice.leaf)));
        draft_->implicit.push_back((*graph_)[choice.leaf].operands[0]);
        return graph_->apply(Op::root, put_in(row, choice.leaf, sought), put_in(slope, choice.leaf, sought),
                             draft_->along_guess(choice.leaf).value_or(Graph::zero));
    }

    Draft* draft_;
    Graph* graph_;
    std::vector<NodeId> rows_;
    std::set<NodeId> unsolved_;
    std::set<std::size_t> open_rows_;
};

}  // namespace

std::vector<NodeId> solve_implicit_equations(Draft& draft) { return Elimination(draft).solve(); }

}  // namespace bvplab
