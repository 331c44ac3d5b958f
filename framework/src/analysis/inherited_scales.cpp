// Each equation and each condition is a sum of terms, weight times quantity. A function or an unknown inherits the
// size at which its term would balance the largest term of another.
#include "analysis/conditions.hpp"
#include "analysis/scales.hpp"

#include <bvplab/samples.hpp>

#include <map>
#include <optional>

namespace bvplab {
namespace {

constexpr std::size_t sample_count = 16;

struct Term {
    std::size_t quantity;
    double weight;
};

struct Relation {
    std::vector<Term> terms{};
    /// An equation is solved for its own function, and for the unknowns. A condition may fix any quantity.
    std::optional<std::size_t> only_function{};
};

class Inheritance {
public:
    Inheritance(const Problem& problem, const Solution& solution, const PerQuantity& sizes)
        : problem_(&problem), sizes_(sizes), owners_(sizes.size()), reach_(sizes.size(), 1) {
        for (std::size_t i = 0; i < owners_.size(); ++i) owners_[i] = i;
        for_each_derivative(problem, [&](std::size_t state) {
            owners_[state] = owners_[state - 1];
            reach_[state] = reach_[state - 1] / length_of(problem);
        });
        if (problem.function_count() + problem.unknown_count() == 1) return;
        add_equations(solution);
        add_conditions(solution);
    }

    PerQuantity scales() {
        PerQuantity inherited(*problem_);
        while (hand_down(inherited)) {
        }
        for_each_derivative(*problem_, [&](std::size_t state) {
            inherited[state] = std::max(inherited[state - 1], sizes_[state - 1]) / length_of(*problem_);
        });
        return inherited;
    }

private:
    void add_equations(const Solution& solution) {
        std::vector<double> x(sample_count);
        for (std::size_t i = 0; i < x.size(); ++i)
            x[i] = problem_->left() + length_of(*problem_) * (static_cast<double>(i) + scattered(i)) / sample_count;
        Samples samples(*problem_, x);
        solution.states(x, samples.states());
        samples.evaluate_with_jacobian(solution.unknowns());
        for (std::size_t function = 0; function < problem_->function_count(); ++function) {
            const Term highest{highest_state(*problem_, function), 1 / length_of(*problem_)};
            relations_.push_back({{highest}, problem_->first_state(function)});
        }
        const auto& entries = problem_->shape().jacobian;
        for (std::size_t e = 0; e < entries.size(); ++e) {
            double weight = 0;
            for (std::size_t i = 0; i < x.size(); ++i) weight = std::max(weight, std::abs(samples.jacobian(e, i)));
            relations_[entries[e].equation].terms.push_back({entries[e].quantity, weight});
        }
    }

    void add_conditions(const Solution& solution) {
        const ConditionValues conditions(*problem_, solution);
        for (std::size_t i = 0; i < problem_->shape().conditions.size(); ++i) {
            relations_.emplace_back();
            for (const Reading& reading : readings_of(*problem_, i))
                relations_.back().terms.push_back({reading.quantity, std::abs(conditions.derivative(i, reading))});
        }
    }

    /// Calls action(owner, size) with the size at which each owner balances the others.
    template <class Action>
    void balance(const Relation& relation, const PerQuantity& inherited, const Action& action) const {
        struct Share {
            double weight = 0, term = 0;
        };
        std::map<std::size_t, Share> shares;
        for (const auto& [quantity, weight] : relation.terms) {
            Share& share = shares[owners_[quantity]];
            const double size = std::max(sizes_[quantity], inherited[owners_[quantity]] * reach_[quantity]);
            share = {std::max(share.weight, weight * reach_[quantity]), std::max(share.term, weight * size)};
        }
        double largest = 0;
        double second = 0;
        for (const auto& [owner, share] : shares) {
            second = std::max(second, std::min(largest, share.term));
            largest = std::max(largest, share.term);
        }
        for (const auto& [owner, share] : shares) {
            const double size = (share.term == largest ? second : largest) / share.weight;
            if (std::isfinite(size)) action(owner, size);
        }
    }

    /// Gives a scale to those that are small beside it, and returns whether any got one. They hand it on next time.
    bool hand_down(PerQuantity& inherited) const {
        PerQuantity driven(*problem_);
        PerQuantity noticed(*problem_);  // The least size at which another's equation would feel it in full
        for (const Relation& relation : relations_) {
            balance(relation, inherited, [&](std::size_t owner, double size) {
                if (relation.only_function.value_or(owner) == owner || owner >= problem_->state_count()) {
                    driven[owner] = std::max(driven[owner], size);
                } else if (size > 0) {
                    noticed[owner] = noticed[owner] > 0 ? std::min(noticed[owner], size) : size;
                }
            });
        }
        bool has_changed = false;
        for (std::size_t i = 0; i < inherited.size(); ++i) {
            if (inherited[i] > 0) continue;
            // What nothing drives may still catch rounding from the equations that it stands in.
            const bool is_unnoticed = driven[i] == 0 && sizes_[i] < rounding_reach * noticed[i];
            inherited[i] = sizes_[i] < small_share * driven[i] ? driven[i] : is_unnoticed ? noticed[i] : 0;
            has_changed |= inherited[i] > 0;
        }
        return has_changed;
    }

    const Problem* problem_;
    PerQuantity sizes_;
    std::vector<std::size_t> owners_;  ///< For each quantity, the first state of its function, or the unknown itself.
    PerQuantity reach_;                ///< Its size if its owner has size 1 and varies across the whole interval.
    std::vector<Relation> relations_;
};

}  // namespace

PerQuantity inherited_scales(const Problem& problem, const Solution& solution, const PerQuantity& sizes) {
    return Inheritance(problem, solution, sizes).scales();
}

}  // namespace bvplab
