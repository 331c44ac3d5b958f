#include "support/solving.hpp"

#include <bvplab/internal/methods.hpp>

namespace {

using testing::DoubleNear;
using testing::Pointwise;

std::unique_ptr<bvplab::Problem> layer(const std::string& equation, const std::string& interval = "0, 1") {
    return problem(interval, equation, "u(0); u(1)", "[parameters]\neps = 1e-3");
}

std::vector<double> nodes_of(const std::string& family, const bvplab::Problem& bvp, std::size_t intervals) {
    static const bvplab::Registry registry = bvplab::Registry::standard();
    return bvplab::create<bvplab::MeshFamily>(registry, family, &bvp)->nodes(bvp, intervals);
}

TEST(MeshFamilies, ShishkinHasItsTransitionPointWhereTheEquationsPutTheLayer) {
    const double tau = 2e-3 * std::log(4);
    EXPECT_THAT(nodes_of("shishkin", *layer("-eps*u'' - u' = 1"), 4),
                Pointwise(DoubleNear(1e-12), {0.0, tau / 2, tau, (1 + tau) / 2, 1.0}));
    EXPECT_NEAR(nodes_of("shishkin", *layer("-eps*u'' + (2 + x)*u' = 1"), 4)[2], 1 - tau / 2, 1e-12);
    EXPECT_THAT(nodes_of("shishkin", *layer("-eps^2*u'' + u = 1"), 4),
                Pointwise(DoubleNear(1e-12), {0.0, tau, 0.5, 1 - tau, 1.0}));
}

TEST(MeshFamilies, AnOptionMayBeAnExpressionInTheParameters) {
    const auto bvp = layer("u''");
    EXPECT_NEAR(nodes_of("shishkin:width=min(sqrt(eps), 1)/10,side=left,sigma=3", *bvp, 8)[4],
                0.3 * std::sqrt(1e-3) * std::log(8), 1e-14);
    EXPECT_THAT([&] { nodes_of("shishkin:width=epsilon", *bvp, 8); },
                testing::ThrowsMessage<bvplab::InputError>(HasSubstr("epsilon")));
}

TEST(MeshFamilies, BakhvalovsMeshesSpreadTheLayerEvenly) {
    const auto bvp = layer("-eps*u'' - u' = 1");
    const std::vector<double> smooth = nodes_of("bakhvalov", *bvp, 16);
    const std::vector<double> joined = nodes_of("bakhvalov-shishkin", *bvp, 16);
    for (std::size_t i = 0; i < 8; ++i) {
        EXPECT_NEAR(std::exp(-smooth[i] / 2e-3), 1 - static_cast<double>(i) / 8, 1e-12);
        EXPECT_NEAR(std::exp(-joined[i] / 2e-3), 1 - static_cast<double>(i) / 8 * 15 / 16, 1e-12);
    }
}

TEST(MeshFamilies, AMeshKeepsTheBreakpointsAndARefusalItsReason) {
    const bvplab::Result graded = solve(*layer("u'' = 1", "0, 0.3, 1"), {.intervals = 4, .mesh = "graded"});
    EXPECT_THAT(graded.mesh.nodes(), Pointwise(DoubleNear(1e-15), {0.0, 0.0625, 0.3, 0.5625, 1.0}));
    const bvplab::Result flat = solve(*layer("u'' = 1"), {.intervals = 4, .mesh = "shishkin"});
    EXPECT_EQ(flat.status, bvplab::Status::not_applicable);
    EXPECT_THAT(flat.message, HasSubstr("no layer"));
    EXPECT_THROW((void)solve(*layer("u''"), {.mesh = "graded"}), bvplab::InputError);
    EXPECT_THROW((void)solve(*layer("u''"), {.nodes = {0, 0.6, 0.5, 1}}), bvplab::InputError);
}

TEST(MeshFamilies, EigenvaluesTakeThemToo) {
    const auto string = problem("0, 1", "u'' + lambda*u", "u(0); u(1)", "eigenvalue = 'lambda'");
    const bvplab::Spectrum spectrum = eigenvalues(*string, 2, {.intervals = 20, .mesh = "graded:power=1.5"});
    ASSERT_TRUE(spectrum.solved()) << spectrum.message;
    EXPECT_NEAR(spectrum.mesh[5], 0.125, 1e-15);
    EXPECT_NEAR(spectrum.eigenvalues[1], 4 * pi * pi, 1e-5);
}

}  // namespace
