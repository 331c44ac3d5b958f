#include "support/known_answers.hpp"

#include <nlohmann/json.hpp>

#include <fstream>

namespace {

TEST(Catalogue, EveryProblemMeetsItsKnownAnswers) {
    const std::vector<std::string> files = bvplab::catalogue_files();
    ASSERT_GE(files.size(), 120U);
    for (const std::string& file : files) {
        SCOPED_TRACE(file);
        const auto bvp = bvplab::load_problem(file);
        if (bvp->shape().eigenvalue_power > 0) continue;
        if (std::ranges::count(notes_of(*bvp)->heading.tags, "unsolvable") > 0) {
            EXPECT_FALSE(solve(*bvp).solved());
            continue;
        }
        for (const double tolerance : {1e-3, 1e-8}) expect_known_answers(*bvp, {.tolerance = tolerance});
        if (notes_of(*bvp)->check_exact) {
            EXPECT_EQ(notes_of(*bvp)->check_exact(), std::nullopt);
        }
    }
}

void expect_rung(const nlohmann::json& rung, double tolerance) {
    SCOPED_TRACE(rung["problem"].dump() + rung["set"].dump());
    const auto bvp =
        bvplab::load_problem(rung["problem"], {{rung["set"].begin().key(), rung["set"].begin()->get<double>()}});
    const bvplab::Result result = solve(*bvp, {.tolerance = tolerance});
    ASSERT_TRUE(result.solved()) << result.message;
    const std::vector<double> x = rung["x"];
    std::vector<double> z(x.size() * bvp->state_count());
    result.solution.states(x, z);
    for (std::size_t state = 0; state < bvp->state_count(); ++state) {
        const std::vector<double> values = rung["values"].value(bvp->quantity_name(state), std::vector<double>());
        double size = 0;
        for (const double value : values) size = std::max(size, std::abs(value));
        for (std::size_t i = 0; i < values.size(); ++i)
            EXPECT_NEAR(z[state * x.size() + i], values[i], tolerance * size);
    }
}

TEST(Catalogue, LayersOfEveryGrade) {
    for (const auto& rung :
         nlohmann::json::parse(std::ifstream(SOURCE_FOLDER "/problems/catalogue/layers/ladder.json"))) {
        for (const double tolerance : rung["grade"] == "extreme" ? std::vector{1e-6, 1e-8} : std::vector{1e-4, 1e-8})
            expect_rung(rung, tolerance);
    }
}

}  // namespace
