#include "support/solving.hpp"

#include <bvplab/internal/methods.hpp>

namespace {

using bvplab::PluginKind;
using bvplab::Result;

std::vector<std::string> variants(PluginKind kind) {
    std::vector<std::string> all;
    const bvplab::Registry registry = bvplab::Registry::standard();
    for (const bvplab::Plugin& plugin : registry.plugins()) {
        if (kind_of(plugin) != kind || plugin.is_eigensolver) continue;
        if (plugin.info.variants.empty()) all.push_back(plugin.info.name);
        for (const std::string& variant : plugin.info.variants) all.push_back(plugin.info.name + ":" + variant);
    }
    return all;
}

TEST(Orders, EveryVariantShowsItsDeclaredOrder) {
    std::vector<std::string> methods = variants(PluginKind::discretization);
    ASSERT_GE(methods.size(), 9U);
    methods.insert(methods.end(), {"collocation:stages=1", "collocation:scheme=lobatto,stages=2",
                                   "collocation:scheme=lobatto,stages=4"});
    const auto fin = bvplab::load_problem("annular-fin");
    for (const std::string& method : methods) {
        const std::size_t n = method.starts_with("collocation") ? 16 : 64;
        const Result coarse = solve(*fin, {.intervals = n, .discretization = method});
        const Result fine = solve(*fin, {.intervals = 2 * n, .discretization = method});
        if (fine.method.rates.is_exponential) {
            EXPECT_LT(true_error(*fin, coarse.solution), 1e-13) << method;
            continue;
        }
        for (const bool at_nodes : {true, false}) {
            const double order =
                std::log2(true_error(*fin, coarse.solution, at_nodes) / true_error(*fin, fine.solution, at_nodes));
            EXPECT_NEAR(order, at_nodes ? fine.method.order.at_nodes : fine.method.order.between_nodes, 0.25) << method;
        }
    }
}

// With k Gauss points a second-order equation gets polynomials of degree k + 1, and no higher.
TEST(Orders, GaussPointsReproducePolynomialsOfTheirDegree) {
    for (int k = 1; k <= 12; ++k) {
        const auto error = [&](int degree) {
            const auto power =
                problem("-1, 1", fmt::format("y'' = {0}*({0} - 1)*x^({0} - 2) + y - x^{0}", degree),
                        fmt::format("y(-1) = (-1)^{}; y(1) = 1", degree), fmt::format("[exact]\ny = \"x^{}\"", degree));
            return true_error(
                *power,
                solve(*power, {.intervals = 2, .discretization = fmt::format("collocation:stages={}", k)}).solution);
        };
        EXPECT_LT(error(k + 1), 1e-13) << k;
        EXPECT_GT(error(k + 2), 1e-10) << k;
    }
}

// The samples of sin(pi x) are an eigenvector of the three-point operator, so the error is (t / sin t)^2 - 1.
TEST(Orders, CentralDifferencesErrAsTheoryPredicts) {
    const auto sine = problem("0, 1", "-u'' = pi^2*sin(pi*x)", "u(0) = 0; u(1) = 0");
    for (const std::size_t n : {8, 32}) {
        const double t = pi / 2 / static_cast<double>(n);
        const Result result = solve(*sine, {.intervals = n, .discretization = "fd"});
        EXPECT_NEAR(result.solution(0.5), std::pow(t / std::sin(t), 2), 1e-12);
    }
}

void expect_agreement(const bvplab::Problem& bvp, const std::string& method, std::map<std::string, int>& solved) {
    const Result usual = solve(bvp, {.intervals = 9, .discretization = method, .estimate_error = false});
    for (const std::string& nonlinear : variants(PluginKind::nonlinear)) {
        for (const std::string& linear : variants(PluginKind::linear)) {
            const Result result = solve(bvp, {.intervals = 9,
                                              .discretization = method,
                                              .nonlinear = nonlinear,
                                              .linear = linear,
                                              .estimate_error = false});
            if (!result.solved()) {
                EXPECT_FALSE(result.message.empty());
                continue;
            }
            ++solved[result.method.nonlinear];
            ++solved[result.method.linear];
            for (const double x : usual.solution.mesh().nodes()) {
                EXPECT_NEAR(result.solution(x), usual.solution(x), 1e-9 * (1 + std::abs(usual.solution(x))))
                    << method << nonlinear << linear;
            }
        }
    }
}

TEST(Combinations, AllSolversThatConvergeAgree) {
    std::map<std::string, int> solved;
    for (const std::string& method : variants(PluginKind::discretization)) {
        expect_agreement(*bvplab::load_problem("rod-radiation"), method, solved);
        expect_agreement(*problem("0, 1", "u'' = u + v^2; v'' = v - u'", "u(0) = 1; v'(0) = 0; u(1) = 0; v(1) = 1"),
                         method, solved);
        expect_agreement(*problem("0, 1", "y'' = p*y + cos(2*pi*x)", "y(0) = y(1); y'(0) = y'(1); y(0.5) = 0.024",
                                  "[unknowns]\np = 2"),
                         method, solved);
    }
    for (const PluginKind kind : {PluginKind::nonlinear, PluginKind::linear}) {
        for (const std::string& solver : variants(kind)) EXPECT_GT(solved[solver], 0) << solver;
    }
}

TEST(Combinations, NothingIsSubstitutedSilently) {
    const auto rod = bvplab::load_problem("rod");
    const Result refused = solve(*rod, {.discretization = "collocation", .linear = "thomas"});
    EXPECT_EQ(refused.status, bvplab::Status::not_applicable);
    EXPECT_THAT(refused.message, HasSubstr("tridiagonal"));
    EXPECT_EQ(solve(*rod, {.linear = "thomas"}).method.discretization, "fd");
    const Result unused = solve(*rod, {.nonlinear = "secant", .linear = "thomas"});
    EXPECT_EQ(unused.method.linear, "");
    EXPECT_THAT(unused.message, HasSubstr("not used"));
}

TEST(Combinations, EveryVariantMeetsATolerance) {
    for (const std::string& method : variants(PluginKind::discretization)) {
        const auto fin = bvplab::load_problem("annular-fin");
        const bvplab::MethodNames declared = solve(*fin, {.tolerance = 0.1, .discretization = method}).method;
        const bool is_first_order =
            !declared.rates.is_exponential && (declared.order.at_nodes == 1 || declared.rates.derivative_order == 1);
        EXPECT_TRUE(meets_tolerance(*fin, {.tolerance = is_first_order ? 1e-3 : 1e-7, .discretization = method}))
            << method;
    }
}

TEST(GaussSeidel, AllowsForSlowContractionAndGainsFromOverRelaxation) {
    const auto bar = bvplab::load_problem("bar");
    const auto with = [&](const char* linear) {
        return solve(*bar, {.intervals = 100, .discretization = "fd", .linear = linear, .estimate_error = false});
    };
    EXPECT_THAT(with("gauss-seidel:max_iterations=1000").message, HasSubstr("more are needed"));
    EXPECT_NEAR(with("gauss-seidel:max_iterations=1000,omega=1.94").solution(5), with("thomas").solution(5), 1e-8);
}

// Wright's example, on which eliminating the border last grows exponentially.
TEST(Abd, StaysStableWithCoupledConditions) {
    const auto wright = problem("0, 60", "u' = -u/6 + v - 5/6; v' = u - v/6 - 5/6",
                                "u(0) + u(60) = 2; v(0) + v(60) = 2", "[exact]\nu = 1\nv = 1");
    EXPECT_LT(true_error(*wright, solve(*wright, {.intervals = 200, .discretization = "fd", .linear = "abd"}).solution),
              1e-12);
}

TEST(Kinsol, NeitherHangsNorTakesNanForSuccess) {
    for (const char* equation : {"y'' + 10*exp(y)", "y'' = sqrt(-1 - y^2)"}) {
        EXPECT_FALSE(
            solve(*problem("0, 1", equation, "y(0) = 0; y(1) = 0"), {.intervals = 20, .nonlinear = KINSOL}).solved());
    }
    const Result fine =
        solve(*bvplab::load_problem("bratu-lower"), {.intervals = 10000, .discretization = "fd", .nonlinear = KINSOL});
    EXPECT_NEAR(fine.solution(0.5), 0.1405392144, 1e-8);
}

}  // namespace
