#include <reports/report.hpp>

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace {

using testing::HasSubstr;
using testing::Not;

reports::Record record(const std::string& method, int intervals, double error, const std::string& name = "p") {
    return reports::parse_record(nlohmann::json{
        {"problem", name},
        {"discretization", method},
        {"status", "solved"},
        {"intervals", intervals},
        {"error", error},
        {"seconds", 1e-6 * intervals},
        {"declared_order", 2}}.dump());
}

std::map<std::string, std::string> files_of(const reports::Results& results) {
    std::map<std::string, std::string> files;
    for (const reports::File& file : make_report(results)) files[file.path] = file.contents;
    return files;
}

TEST(Reports, OrdersKeepTheirSignAndLeaveOutThePlateau) {
    EXPECT_NEAR(observed_order(record("m", 10, 9e-4), record("m", 30, 1e-4)).value_or(0), 2, 1e-12);
    EXPECT_NEAR(observed_order(record("m", 10, 1e-4), record("m", 20, 2e-4)).value_or(0), -1, 1e-12);
    EXPECT_EQ(observed_order(record("m", 10, 1e-11), record("m", 20, 1e-15)), std::nullopt);
}

TEST(Reports, CurvesThatCoincideAreDrawnOnce) {
    reports::Results results;
    for (const int n : {10, 20, 40}) {
        for (const char* method : {"a", "b"}) results.records.push_back(record(method, n, 1e-2 / (n * n)));
        results.records.push_back(record("c", n, 1e-2 / n));
    }
    auto files = files_of(results);
    EXPECT_THAT(files["figures/001-p-convergence.svg"],
                testing::AllOf(HasSubstr(">a = b<"), Not(HasSubstr("data-curve=\"2\""))));
    EXPECT_THAT(files["report.md"], HasSubstr("c shows order 1.0, below the declared 2"));
    EXPECT_THAT(files["convergence.tex"], HasSubstr("20 & $2.50\\times10^{-5}$ & $2.00$"));
}

TEST(Reports, NamesStayTextInEveryFormat) {
    const std::string name = "=../<script>a|b_c&\\input{x}[l](u)";
    reports::Results results{name, {record(name, 10, 1e-2, name), record(name, 20, 1e-3, name)}, {}, {}, {name}};
    results.cards[name] = {name, name, name, name, name, {{"```" + name, "<mi onclick='x'>y</mi>"}}, {}};
    auto files = files_of(results);
    for (const auto& [path, contents] : files) {
        EXPECT_THAT(path, Not(HasSubstr("..")));
        if (path.ends_with(".svg") || path.ends_with(".html")) {
            EXPECT_THAT(contents, testing::AllOf(Not(HasSubstr("<script>a")), Not(HasSubstr("onclick")))) << path;
        }
    }
    EXPECT_THAT(files["report.md"], HasSubstr("&lt;script&gt;a\\|b\\_c&amp;\\\\input{x}\\[l\\](u)"));
    EXPECT_THAT(files["convergence.tex"], Not(HasSubstr("\\input{x}")));
    EXPECT_THAT(files["results.csv"], HasSubstr("\n'=../"));
}

}  // namespace
