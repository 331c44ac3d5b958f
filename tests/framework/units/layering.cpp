#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

namespace {

TEST(Layering, AFolderIncludesOnlyThoseBeforeIt) {
    const std::vector<std::string> order{"core",     "registry", "transforms", "analysis", "discrete",
                                         "accuracy", "meshing",  "checks",     "search",   "eigen",
                                         "posed",    "branches", "spline"};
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

// The linker would silently take the members of one for the other's.
TEST(Layering, NoTwoHeadersDefineTheSameType) {
    std::map<std::string, std::filesystem::path> homes;
    for (const char* part : {SOURCE_FOLDER "/framework", SOURCE_FOLDER "/problems"}) {
        for (const auto& file : std::filesystem::recursive_directory_iterator(part)) {
            if (file.path().extension() != ".hpp" || file.path().parent_path().filename() == "detail") continue;
            std::ifstream text(file.path());
            for (std::string line; std::getline(text, line);) {
                if (!(line.starts_with("struct ") || line.starts_with("class ")) || line.find('{') == std::string::npos)
                    continue;
                std::istringstream words(line.substr(line.find(' ')));
                std::string name;
                while (words >> name && name == "BVPLAB_API") continue;
                const auto& home = homes.try_emplace(name, file.path()).first->second;
                EXPECT_EQ(home, file.path()) << name;
            }
        }
    }
    EXPECT_TRUE(homes.contains("Problem"));
}

}  // namespace
