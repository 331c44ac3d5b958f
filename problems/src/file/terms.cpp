#include "file/terms.hpp"

#include <set>
#include <utility>

namespace bvplab {

NodeId Terms::add(Term term) {
    const auto [known, is_new] =
        leaves_.try_emplace({term.kind, term.expression, term.point.at, term.point.side, term.upper.at});
    if (!is_new) return known->second;
    terms_.push_back(std::move(term));
    return known->second = graph_->leaf(Op::term, terms_.size() - 1);
}

std::vector<NodeId> Terms::leaves_in(std::span<const NodeId> roots, bool is_deep) const {
    std::set<NodeId> found;
    for (std::vector<NodeId> pending(roots.begin(), roots.end()); !pending.empty();) {
        for (const NodeId id : graph_->reachable(std::exchange(pending, {}))) {
            if ((*graph_)[id].op != Op::term || !found.insert(id).second || !is_deep) continue;
            const Term& term = (*this)[id];
            pending.insert(pending.end(), {term.expression, term.point.at, term.upper.at});
        }
    }
    return {found.begin(), found.end()};
}

NodeId Terms::next_function(const std::string& name, std::size_t derivative) {
    names_.push_back(name);
    return graph_->leaf(Op::state, names_.size() - 1, derivative);
}

NodeId Terms::running_integral(NodeId integrand, Point from, const std::string& name, const FileEntry& entry) {
    const auto [known, is_new] = functions_.try_emplace({integrand, from.at});
    if (!is_new) return known->second;
    added_.push_back({graph_->subtract(next_function(name, 1), integrand), &entry, {}, from});
    return known->second = graph_->leaf(Op::state, names_.size() - 1);
}

NodeId Terms::function_for(NodeId bracket, const std::string& name, const FileEntry& entry) {
    const auto [known, is_new] = functions_.try_emplace({bracket, std::nullopt});
    if (!is_new) return known->second;
    known->second = next_function(name, 0);
    added_.push_back({graph_->subtract(known->second, bracket), &entry, bracket});
    return known->second;
}

NodeId Terms::constant_function(const std::string& name, const FileEntry& entry) {
    added_.push_back({next_function(name, 1), &entry});
    return graph_->leaf(Op::state, names_.size() - 1);
}

}  // namespace bvplab
