// The rewrites of Ascher and Russell: an integral is one more function, and a value that the equations read at a point
// is one more unknown.
#include "posed/draft.hpp"

#include <algorithm>
#include <cmath>

namespace bvplab {
namespace {

class Auxiliaries {
public:
    explicit Auxiliaries(Draft& draft) : draft_(&draft), graph_(&draft.graph()), terms_(&draft.terms()) {}

    void add() {
        for (Draft::Condition& condition : draft_->conditions) condition.node = without_integrals(condition.node);
        std::vector<NodeId>& residuals = draft_->model->residuals;
        const std::size_t own = residuals.size();
        for (std::size_t i = 0; i < own + terms_->added().size(); ++i) {
            if (i >= own) take_in(i - own);
            const NodeId plain = with_constants(residuals[i]);
            residuals[i] = plain;
        }
        std::vector<Function>& functions = draft_->model->shape.functions;
        while (functions.size() < terms_->function_names().size())
            functions.push_back({terms_->function_names()[functions.size()], 0});
    }

private:
    void take_in(std::size_t index) {
        const AddedFunction added = terms_->added()[index];
        draft_->model->residuals.push_back(added.residual);
        draft_->equations.push_back(added.entry);
        const NodeId function = graph_->leaf(Op::state, draft_->own_functions() + index);
        draft_->model->guess.resize(draft_->own_functions() + index + 1);
        if (added.bracket) draft_->model->guess.back() = draft_->along_guess(*added.bracket);
        if (added.zero_at)
            draft_->added_conditions.push_back(
                {terms_->add({Term::Kind::value, function, *added.zero_at, {}, added.entry, added.entry->syntax.place}),
                 added.entry});
    }

    /// The value of an integral's function at its upper limit. Outside its limits the integrand need not exist.
    NodeId as_value(const Term& term) {
        const auto [low, high] = std::minmax({term.point.at, term.upper.at}, [&](NodeId a, NodeId b) {
            return draft_->at_start(a) < draft_->at_start(b);
        });
        const std::vector<NodeId>& interval = draft_->translator->interval();
        NodeId integrand = term.expression;
        if (low != interval.front())
            integrand =
                graph_->apply(Op::select, graph_->apply(Op::less, low, Graph::variable), integrand, Graph::zero);
        if (high != interval.back())
            integrand =
                graph_->apply(Op::select, graph_->apply(Op::less, Graph::variable, high), integrand, Graph::zero);
        const NodeId function = terms_->running_integral(integrand, term.point, term.text, *term.entry);
        return terms_->add({Term::Kind::value, function, term.upper, {}, term.entry, term.place, term.text});
    }

    /// Only values at points are left, also within each other.
    NodeId without_integrals(NodeId root) {
        std::map<NodeId, NodeId> plain;
        const auto replaced = [&](NodeId node) {
            return graph_->substitute(std::array{node},
                                      [&](NodeId leaf) { return plain.contains(leaf) ? plain[leaf] : leaf; })[0];
        };
        std::vector<NodeId> leaves = terms_->leaves_in(std::array{root}, false);
        for (std::size_t i = 0; i < leaves.size(); ++i) {
            if ((*terms_)[leaves[i]].kind != Term::Kind::value) continue;
            for (const NodeId inner : terms_->leaves_in(std::array{(*terms_)[leaves[i]].expression}, false))
                leaves.push_back(inner);
        }
        std::ranges::sort(leaves);
        for (const NodeId leaf : leaves) {
            Term term = (*terms_)[leaf];
            refuse_extremes(term);
            if (term.kind == Term::Kind::dirac) throw term.error("a point source belongs in an equation.");
            if (term.kind == Term::Kind::value) term.expression = replaced(term.expression);
            plain[leaf] = term.kind == Term::Kind::integral ? as_value(term) : terms_->add(term);
        }
        return replaced(root);
    }

    static void refuse_extremes(const Term& term) {
        if (term.kind == Term::Kind::maximum || term.kind == Term::Kind::minimum)
            throw term.error("maximum and minimum can stand only in [outputs].");
    }

    NodeId with_constants(NodeId root) {
        for (const NodeId leaf : terms_->leaves_in(std::array{root}, false)) {
            const Term term = (*terms_)[leaf];
            if (term.kind == Term::Kind::dirac || constants_.contains(leaf)) continue;
            refuse_extremes(term);
            constants_[leaf] = draft_->add_constant(term.text, start_for(term), *term.entry);
            NodeId constant = constants_[leaf];
            if ((*graph_)[constant].op == Op::state)
                constant = terms_->add({Term::Kind::value, constant, {term.point.at}, {}, term.entry, term.place});
            draft_->added_conditions.push_back({graph_->subtract(constant, without_integrals(leaf)), term.entry});
        }
        return graph_->substitute(std::array{root},
                                  [&](NodeId leaf) { return constants_.contains(leaf) ? constants_[leaf] : leaf; })[0];
    }

    /// Along the guess, or else at a generic state. The equations may well divide by it, so zero would be a poor start.
    [[nodiscard]] double start_for(const Term& term) const {
        constexpr int points = 64;
        const NodeId node = draft_->along_guess(term.expression).value_or(term.expression);
        const double from = draft_->at_start(term.point.at);
        const double to = draft_->at_start(term.upper.at);
        double start = term.kind == Term::Kind::value ? draft_->generic_value(node, from) : 0;
        for (int i = 0; term.kind == Term::Kind::integral && i < points; ++i)
            start += (to - from) / points * draft_->generic_value(node, std::lerp(from, to, (i + 0.5) / points));
        return std::isfinite(start) ? start : 1;
    }

    Draft* draft_;
    Graph* graph_;
    Terms* terms_;
    std::map<NodeId, NodeId> constants_;
};

}  // namespace

void add_auxiliaries(Draft& draft) { Auxiliaries(draft).add(); }

}  // namespace bvplab
