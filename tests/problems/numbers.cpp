// What the lambdas of a problem compute with.
#include <bvplab/detail/number.hpp>

#include <gtest/gtest.h>

namespace {

TEST(LambdaNumbers, HyperbolicFunctionsAreRightToRoundingOnEachSideOfTheirFormulas) {
    for (const double size : {0.0, 1e-200, 1e-9, 0.1, 0.4999, 0.5, 1.0, 30.0, 699.9, 710.0}) {
        for (const double x : {size, -size}) {
            bvplab::detail::Dual a(x);
            a.inner.derivatives()[0] = 1;
            EXPECT_DOUBLE_EQ(sinh(a).value(), std::sinh(x));
            EXPECT_DOUBLE_EQ(cosh(a).value(), std::cosh(x));
            EXPECT_DOUBLE_EQ(sinh(a).inner.derivatives()[0], std::cosh(x));
            EXPECT_DOUBLE_EQ(cosh(a).inner.derivatives()[0], std::sinh(x));
        }
    }
}

}  // namespace
