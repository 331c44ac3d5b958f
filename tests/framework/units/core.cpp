#include "core/solution_algebra.hpp"
#include "core/traits.hpp"
#include "support/sampled.hpp"

namespace bvplab {
namespace {

class Declared final : public Discretization {
public:
    explicit Declared(int order) : order_(order) {}

    [[nodiscard]] Order order() const override { return {order_, order_}; }
    [[nodiscard]] std::unique_ptr<DiscreteSystem> discretize(const Problem& /*problem*/, const Mesh& /*mesh*/,
                                                             const Hints& /*hints*/) const override {
        return nullptr;
    }

private:
    int order_;
};

TEST(MethodTraits, TheEstimateSeesTheWeakerOfAMethodAndItsCompanion) {
    const auto bvp = problem("0, 1", "y''", "y(0); y(1)");
    const Declared weak(7);
    const Declared strong(8);
    EXPECT_EQ(traits_of(*bvp, weak, &strong).estimated_order, 7);
    EXPECT_LT(traits_of(*bvp, strong, &weak).estimated_order, 7);
    EXPECT_FALSE(traits_of(*bvp, weak, &strong).may_alias());
    EXPECT_FALSE(traits_of(*bvp, weak, nullptr).estimates_own_error);
    EXPECT_TRUE(traits_of(*bvp, weak, nullptr).may_alias());
}

TEST(Numbers, NothingThatIsNotFinitePasses) {
    EXPECT_TRUE(all_finite(std::vector{0.0, -1.7e308, 5e-324}));
    for (const double bad : {infinity, -infinity, not_a_number}) EXPECT_FALSE(all_finite(std::vector{1.0, bad, 1.0}));
    EXPECT_EQ(largest_ratio({not_a_number, 1}, {1, 1}), infinity);
    EXPECT_EQ(largest_ratio({1, 6}, {2, 3}), 2);
}

TEST(SolutionAlgebra, CombinesResamplesAndMeasures) {
    const auto bvp = problem("0, 2", "y''", "y(0); y(2)");
    const Solution cube = sampled(*bvp, {[](double x) { return x * x * x; }});
    const Solution line = sampled(*bvp, {[](double x) { return x; }});
    EXPECT_NEAR(combination(*bvp, 2, cube, -3, line)(1.5), 2 * 3.375 - 4.5, 1e-12);
    EXPECT_NEAR(resampled(*bvp, cube, Mesh({0, 0.7, 2}))(1.5, 0, 1), 6.75, 1e-10);
    EXPECT_THAT(magnitudes(*bvp, cube), testing::Pointwise(testing::DoubleNear(1e-9), {8.0, 12.0}));
}

TEST(SolutionAlgebra, ACoarsenedMeshKeepsItsBreaks) {
    const Mesh mesh = coarsened(Mesh({0, 1, 2, 3, 4, 5, 6, 7, 8}, std::vector{3.0}));
    EXPECT_LE(mesh.intervals(), 5U);
    EXPECT_THAT(break_points(mesh), testing::ElementsAre(0, 3, 8));
}

}  // namespace
}  // namespace bvplab
