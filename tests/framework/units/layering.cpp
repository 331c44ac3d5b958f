#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace {

TEST(Layering, AFolderIncludesOnlyThoseBeforeIt) {
    const std::vector<std::string> order{"core",    "registry", "transforms", "analysis", "discrete", "accuracy",
                                         "meshing", "checks",   "search",     "eigen",    "posed",    "branches"};
    const std::string lead = "#include \"";
    for (const auto& folder : std::filesystem::directory_iterator(SOURCE_FOLDER "/framework/src")) {
        if (!folder.is_directory()) continue;
        const auto place = std::ranges::find(order, folder.path().filename().string());
        ASSERT_NE(place, order.end()) << folder;
        for (const auto& file : std::filesystem::directory_iterator(folder)) {
            std::ifstream text(file.path());
            for (std::string line; std::getline(text, line);) {
                if (!line.starts_with(lead)) continue;
                const std::string included = line.substr(lead.size(), line.find('/') - lead.size());
                EXPECT_TRUE(std::ranges::find(order, included) <= place) << file << ": " << line;
            }
        }
    }
}

}  // namespace
