#include "eigen/guide.hpp"
#include "eigen/own_algorithm.hpp"
#include "support/solving.hpp"

namespace bvplab {
namespace {

std::vector<EigenPair> pairs_at(std::initializer_list<std::complex<double>> values) {
    std::vector<EigenPair> pairs;
    for (const std::complex<double> mu : values) pairs.push_back({mu, {}});
    return pairs;
}

TEST(Guides, MustBeRealAndApartAndReachBeyondThoseAskedFor) {
    const SpectrumMeasure two{nullptr, 2, 1};
    EXPECT_TRUE(can_guide(two, pairs_at({1, 4, 9})));
    EXPECT_FALSE(can_guide(two, pairs_at({1, 4})));
    EXPECT_FALSE(can_guide(two, pairs_at({1, 4, 4.0001})));
    EXPECT_FALSE(can_guide(two, pairs_at({1, {4, -1}, {4, 1}})));
}

TEST(Guides, AreKeptToIfNoneMovesFarTowardsItsNearerNeighbour) {
    EXPECT_TRUE(stay_near(pairs_at({1, 100, 101}), pairs_at({1.5, 100.001, 101}), 2));
    EXPECT_FALSE(stay_near(pairs_at({1, 100, 101}), pairs_at({1, 99.5, 101}), 2));
}

TEST(EigenvalueRequests, HoldTheJumpsAndCloseInOnNarrowTerms) {
    const std::vector<double> nodes = nodes_around_features({{{0.25, 0}, {0.6, 1e-5}}, {0, 0.25, 1}});
    EXPECT_TRUE(std::ranges::is_sorted(nodes));
    EXPECT_THAT(nodes, testing::IsSupersetOf({0.0, 0.25, 0.6 - 1e-5, 0.6 + 1e-5, 0.6 + 4e-5, 1.0}));
    EXPECT_LT(nodes.size(), 25);
}

}  // namespace
}  // namespace bvplab
