#include "local_errors.hpp"
#include "system.hpp"

#include <bvplab/plugin.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace collocation {
namespace {

/// A tighter tolerance repays the cost of more points with fewer intervals.
std::size_t stages_for(double tolerance, std::size_t functions) {
    if (tolerance == 0) return 3;
    const std::size_t stages = tolerance >= 1e-3 ? 6 : tolerance >= 1e-5 ? 7 : tolerance >= 1e-8 ? 8 : 9;
    // An interval costs the cube of stages times functions.
    return functions > 20 ? std::min<std::size_t>(stages - 2, 6) : functions > 2 ? stages - 1 : stages;
}

class Collocation final : public bvplab::Discretization {
public:
    explicit Collocation(const bvplab::Options& options)
        : scheme_(options.text("scheme") == "gauss" ? Scheme::gauss : Scheme::lobatto),
          k_(static_cast<std::size_t>(options.integer("stages"))) {
        if (scheme_ == Scheme::lobatto && k_ == 1) {
            throw bvplab::InputError("collocation: scheme=lobatto needs stages=2 or more, one for each end.");
        }
    }

    void configure(const bvplab::Problem& problem, double tolerance) override {
        if (k_ == 0) k_ = scheme_ == Scheme::lobatto ? 3 : stages_for(tolerance, problem.function_count());
        has_lower_companion_ = scheme_ == Scheme::gauss && tolerance > 0 && k_ >= 4;
        orders_.clear();
        for (const bvplab::Function& function : problem.shape().functions) orders_.push_back(function.order);
    }

    [[nodiscard]] std::optional<std::string> why_not(const bvplab::Problem& problem) const override {
        if (std::ranges::max(orders_) > highest_order) return fmt::format("it takes orders up to {}", highest_order);
        if (scheme_ == Scheme::lobatto && problem.has_singular_end()) {
            return "Lobatto points include the end at which the equations are singular; use scheme=gauss";
        }
        return std::nullopt;
    }

    [[nodiscard]] bvplab::Order order() const override {
        const auto k = static_cast<int>(k_);
        if (scheme_ == Scheme::lobatto) return {2 * k - 2, std::min(2 * k - 2, k + 1)};
        return {2 * k, std::min(2 * k, k + static_cast<int>(std::ranges::min(orders_)))};
    }

    [[nodiscard]] std::string description() const override {
        return std::to_string(k_) + (scheme_ == Scheme::gauss ? " Gauss" : " Lobatto") +
               (k_ == 1 ? " point" : " points");
    }

    [[nodiscard]] std::unique_ptr<bvplab::DiscreteSystem> discretize(const bvplab::Problem& problem,
                                                                     const bvplab::Mesh& mesh,
                                                                     const bvplab::Hints& hints) const override {
        return make_system(problem, mesh, scheme_, k_, hints);
    }

    /// At high orders the cheaper neighbour costs few extra intervals. At low orders it would cost many.
    [[nodiscard]] std::unique_ptr<Discretization> companion() const override {
        auto other = std::make_unique<Collocation>(*this);
        other->k_ = has_lower_companion_ ? k_ - 1 : k_ + 1;
        return other;
    }

    int local_errors(const bvplab::Solution& solution, std::span<const double> allowed,
                     std::span<double> errors) const override {
        if (scheme_ == Scheme::lobatto) return 0;
        collocation::local_errors(solution, orders_, k_, has_lower_companion_, allowed, errors);
        return static_cast<int>(has_lower_companion_ ? k_ : k_ + 1);
    }

private:
    Scheme scheme_;
    std::size_t k_;
    bool has_lower_companion_ = false;
    std::vector<std::size_t> orders_;
};

}  // namespace
}  // namespace collocation

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<collocation::Collocation>({
        .name = "collocation",
        .summary = "Piecewise polynomials that meet the equations at Gauss or Lobatto points",
        .options = {{"scheme",
                     "gauss",
                     "where the equations are met; lobatto with 3 stages is bvp4c's formula",
                     {"gauss", "lobatto"}},
                    {"stages",
                     0,
                     "points per interval; 0 chooses by the tolerance, and 3 on a fixed mesh",
                     {},
                     0,
                     collocation::most_stages}},
        .variants = {"", "stages=2", "scheme=lobatto"},
        .priority = 100,
    }));
}
