#include "systems.hpp"

#include <algorithm>

namespace shooting {
namespace {

using bvplab::Mesh;
using bvplab::Problem;

/// The nodes at which segments meet. The condition points are among them.
std::vector<std::size_t> segment_nodes(const Problem& problem, const Mesh& mesh, std::size_t segments) {
    segments = std::min(segments, mesh.intervals());
    std::vector<std::size_t> nodes;
    for (std::size_t i = 0; i <= segments; ++i) nodes.push_back(i * mesh.intervals() / segments);
    for (const double x : problem.shape().condition_points) nodes.push_back(mesh.node_at(x));
    std::ranges::sort(nodes);
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    return nodes;
}

std::vector<std::size_t> condition_places(const Problem& problem, const Mesh& mesh,
                                          const std::vector<std::size_t>& nodes) {
    std::vector<std::size_t> places;
    for (const double x : problem.shape().condition_points) {
        places.push_back(static_cast<std::size_t>(std::ranges::lower_bound(nodes, mesh.node_at(x)) - nodes.begin()));
    }
    return places;
}

class MultipleShooting final : public bvplab::DiscreteSystem {
public:
    MultipleShooting(const Problem& problem, const Mesh& mesh, Method method, const bvplab::Hints& hints,
                     std::size_t segments)
        : problem_(&problem),
          mesh_(mesh),
          n_(problem.state_count()),
          nodes_(segment_nodes(problem, mesh, segments)),
          first_constant_(nodes_.size() * n_),
          trajectory_(problem, mesh, method, hints),
          matrix_(nodes_.size() - 1, n_, problem.unknown_count(), condition_places(problem, mesh, nodes_)),
          values_(problem.condition_input_count()) {}

    [[nodiscard]] std::size_t size() const override { return matrix_.size(); }
    [[nodiscard]] bvplab::Matrix& matrix() override { return matrix_; }
    [[nodiscard]] std::size_t quantity(std::size_t entry) const override {
        return entry < first_constant_ ? entry % n_ : n_ + entry - first_constant_;
    }

    void start(const bvplab::Solution& guess, std::span<double> u) override {
        for (std::size_t i = 0; i < nodes_.size(); ++i)
            guess.states(mesh_.nodes().subspan(nodes_[i], 1), u.subspan(i * n_, n_));
        std::ranges::copy(guess.unknowns(), u.data() + first_constant_);
    }

    void residual(std::span<const double> u, std::span<double> r) override { shoot(u, r, 0); }
    void linearize(std::span<const double> u, std::span<double> r) override { shoot(u, r, problem_->quantity_count()); }

    [[nodiscard]] bvplab::Solution solution(std::span<const double> u) override {
        return trajectory_.solution(nodes_, u.first(first_constant_), u.subspan(first_constant_));
    }

private:
    /// A segment's rows are (the next segment's initial states) - (the states that this one arrives with).
    void shoot(std::span<const double> u, std::span<double> r, std::size_t columns) {
        trajectory_.set_constants(u.subspan(first_constant_));
        for (std::size_t segment = 0; segment + 1 < nodes_.size(); ++segment) {
            state_.assign((1 + columns) * n_, 0);
            std::copy_n(&u[segment * n_], n_, state_.begin());
            for (std::size_t j = 0; j < std::min(columns, n_); ++j) state_[(j + 1) * n_ + j] = 1;
            for (std::size_t i = nodes_[segment]; i < nodes_[segment + 1]; ++i) trajectory_.cross(i, state_);
            for (std::size_t state = 0; state < n_; ++state) {
                r[segment * n_ + state] = u[(segment + 1) * n_ + state] - state_[state];
                if (columns == 0) continue;
                double* const row = &matrix_.interval(segment)[state * (n_ + columns)];
                row[n_ + state] = 1;
                for (std::size_t j = 0; j < columns; ++j) row[j < n_ ? j : n_ + j] = -state_[(j + 1) * n_ + state];
            }
        }
        for (std::size_t place = 0; place < values_.size(); ++place)
            values_[place] = u[matrix_.condition_column(place)];
        problem_->conditions(values_, r.subspan(first_constant_ - n_),
                             columns > 0 ? matrix_.conditions() : std::span<double>());
    }

    const Problem* problem_;
    Mesh mesh_;
    std::size_t n_;
    std::vector<std::size_t> nodes_;
    std::size_t first_constant_;
    Trajectory trajectory_;
    bvplab::AlmostBlockDiagonalMatrix matrix_;
    std::vector<double> values_;
    Trajectory::State state_;
};

}  // namespace

std::unique_ptr<bvplab::DiscreteSystem> multiple_shooting(const Problem& problem, const Mesh& mesh, Method method,
                                                          const bvplab::Hints& hints, std::size_t segments) {
    return std::make_unique<MultipleShooting>(problem, mesh, method, hints, segments);
}

}  // namespace shooting
