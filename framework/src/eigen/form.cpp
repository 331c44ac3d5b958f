#include "eigen/form.hpp"

#include "core/local_modes.hpp"
#include "core/numbers.hpp"

#include <bvplab/outcome.hpp>
#include <bvplab/samples.hpp>

#include <fmt/format.h>

#include <array>
#include <functional>
#include <numbers>

namespace bvplab {
namespace {

class FixedEvaluator final : public Evaluator {
public:
    FixedEvaluator(const Problem& problem, double mu) : problem_(&problem), inner_(problem.evaluator()), mu_(mu) {}

    void set_points(std::span<const double> x) override { inner_->set_points(x); }
    void evaluate(std::size_t first, std::size_t count, std::span<const double> z, std::span<const double> /*unknowns*/,
                  std::span<double> f, std::span<double> jacobian) override {
        const auto& entries = problem_->shape().jacobian;
        all_entries_.resize(jacobian.empty() ? 0 : entries.size() * count);
        inner_->evaluate(first, count, z, {&mu_, 1}, f, all_entries_);
        double* next = jacobian.data();
        for (std::size_t e = 0; e < entries.size() && !jacobian.empty(); ++e) {
            if (entries[e].quantity < problem_->state_count())
                next = std::copy_n(&all_entries_[e * count], count, next);
        }
    }

private:
    const Problem* problem_;
    std::unique_ptr<Evaluator> inner_;
    double mu_;
    std::vector<double> all_entries_;
};

class FixedEigenvalue final : public Problem {
public:
    FixedEigenvalue(const Problem& problem, double mu)
        : Problem(shape_without_eigenvalue(problem)), problem_(&problem), mu_(mu) {}

    [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override {
        return std::make_unique<FixedEvaluator>(*problem_, mu_);
    }

    void conditions(std::span<const double> values, std::span<double> g, std::span<double> jacobian) const override {
        const std::size_t width = values.size() + 1;
        std::vector<double> work(width + (jacobian.empty() ? 0 : g.size() * width), mu_);
        std::ranges::copy(values, work.begin());
        problem_->conditions(std::span(work).first(width), g, std::span(work).subspan(width));
        for (std::size_t i = 0; i < g.size() && !jacobian.empty(); ++i)
            std::copy_n(&work[(i + 1) * width], values.size(), &jacobian[i * values.size()]);
    }

private:
    static ProblemShape shape_without_eigenvalue(const Problem& problem) {
        ProblemShape shape = problem.shape();
        shape.unknowns.clear();
        shape.eigenvalue_power = 0;
        shape.linear = true;
        std::erase_if(shape.jacobian, [&](const Dependence& entry) { return entry.quantity == problem.state_count(); });
        // A method must not solve a condition once and for all if it changes with the eigenvalue.
        for (Condition& condition : shape.conditions)
            condition.linear = std::erase(condition.inputs, problem.condition_input_count() - 1) == 0;
        return shape;
    }

    const Problem* problem_;
    double mu_;
};

std::vector<double> sample_points(const Problem& problem, std::size_t count) {
    const std::vector<double>& breaks = problem.shape().interval;
    std::vector<double> x;
    for (std::size_t piece = 0; piece + 1 < breaks.size(); ++piece) {
        const std::size_t here = 1 + count / (breaks.size() - 1);
        for (std::size_t i = 0; i < here; ++i) {
            x.push_back(breaks[piece] + (breaks[piece + 1] - breaks[piece]) * (static_cast<double>(i) + 0.43) /
                                            static_cast<double>(here));
        }
    }
    return x;
}

/// Tests `values(size, mu)`, the equations or conditions at `size` times a fixed state.
template <class Values>
void require_form(const Values& values, const std::function<std::string(std::size_t)>& describe) {
    for (const double mu : {1.0, 1e15}) {
        const std::array all{values(0, mu), values(1, mu), values(-2, mu), values(1, 0), values(1, -2 * mu)};
        for (std::size_t i = 0; i < all[0].size(); ++i) {
            const double slack = 1e-9 * (std::abs(all[1][i]) + std::abs(all[3][i]));
            const char* fault = std::abs(all[0][i]) > 0 ? "is not homogeneous: zero does not meet it"
                                : std::abs(all[2][i] + 2 * all[1][i]) > slack ? "is not linear in the functions"
                                : std::abs(all[4][i] + 2 * all[1][i] - 3 * all[3][i]) > slack
                                    ? "is not linear in the eigenvalue or its power"
                                    : nullptr;
            if (fault == nullptr) continue;
            throw InputError(
                fmt::format("{} {}. An eigenproblem is linear and homogeneous; for any other, make the eigenvalue an "
                            "ordinary unknown and use solve().",
                            describe(i), fault));
        }
    }
}

struct Modes {
    double mean_rate = 0;
    bool oscillate = false;
};

/// The eigenvalues of the first-order form's matrix along the interval.
Modes modes_at(const Problem& problem, double mu) {
    const std::size_t n = problem.state_count();
    Samples samples(problem, sample_points(problem, n <= 8 ? 48 : n <= 40 ? 8 : 1));
    samples.evaluate_with_jacobian({&mu, 1});
    Modes modes;
    for (std::size_t point = 0; point < samples.size(); ++point) {
        const auto rates = growth_rates(problem, samples, point);
        double fastest = 0;
        for (const std::complex<double>& rate : rates) fastest = std::max(fastest, std::abs(rate));
        modes.mean_rate += fastest / static_cast<double>(samples.size());
        for (const std::complex<double>& rate : rates) {
            const bool is_fast =
                std::abs(rate) > 1e-3 * fastest && std::abs(rate) * (problem.right() - problem.left()) > 1e4;
            modes.oscillate |= is_fast && std::abs(rate.real()) < 1e-6 * std::abs(rate);
        }
    }
    return modes;
}

}  // namespace

std::unique_ptr<Problem> with_fixed_eigenvalue(const Problem& problem, double mu) {
    return std::make_unique<FixedEigenvalue>(problem, mu);
}

void require_eigenproblem(const Problem& problem, std::span<const Feature> features) {
    std::vector<double> x = sample_points(problem, 100);
    for (const Feature& feature : features)
        x.push_back(std::clamp(feature.x + 1e-9 * (problem.right() - problem.left()), x[0], problem.right()));
    Samples samples(problem, x);
    require_form(
        [&](double size, double mu) {
            for (std::size_t i = 0; i < samples.states().size(); ++i) samples.states()[i] = size * (0.2 + scattered(i));
            samples.evaluate({&mu, 1});
            std::vector<double> f;
            for (std::size_t i = 0; i < problem.function_count() * x.size(); ++i)
                f.push_back(samples.f(i / x.size(), i % x.size()));
            return f;
        },
        [&](std::size_t i) { return "the equation for " + problem.shape().functions[i / x.size()].name; });
    require_form(
        [&](double size, double mu) {
            std::vector<double> values(problem.condition_input_count(), mu);
            for (std::size_t i = 0; i + 1 < values.size(); ++i) values[i] = size * (0.2 + scattered(i));
            std::vector<double> g(problem.state_count());
            problem.conditions(values, g, {});
            return g;
        },
        [](std::size_t i) { return fmt::format("condition {}", i + 1); });
}

Asymptotics asymptotics(const Problem& problem) {
    constexpr double large = 1e60;
    constexpr double ratio = 1e10;
    const Modes near = modes_at(problem, -large);
    const Modes far = modes_at(problem, -large * ratio);
    const double exponent = std::log(far.mean_rate / near.mean_rate) / std::log(ratio);
    if (!(exponent > 0.01)) return {};
    const double unit =
        large * std::pow(std::numbers::pi / (near.mean_rate * (problem.right() - problem.left())), 1 / exponent);
    return {std::isnormal(unit) ? unit : 1, exponent, far.oscillate};
}

}  // namespace bvplab
