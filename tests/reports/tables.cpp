#include <reports/report.hpp>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace {

using nlohmann::json;
using testing::HasSubstr;

void add(reports::Results& results, const std::string& method, double eps, int intervals, double error) {
    json record{{"problem", "p"},    {"parameters", {{"eps", eps}}}, {"discretization", method},
                {"mesh", intervals}, {"intervals", intervals},       {"status", "failed"}};
    if (error > 0)
        record.update(
            {{"status", "solved"}, {"error", error}, {"absolute_errors", {{"u", {{"nodes", error}, {"max", error}}}}}});
    results.records.push_back(reports::parse_record(record.dump()));
}

std::string tables_of(reports::Results results, const std::string& ending) {
    results.norms = {reports::Norm::nodes};
    std::string text;
    for (const reports::File& file : make_report(results))
        text += file.path.starts_with("tables/") && file.path.ends_with(ending) ? file.contents : "";
    return text;
}

TEST(PaperTables, AParameterRunsDownInNumericalOrderAboveTheMaxima) {
    reports::Results results;
    for (const int n : {10, 30}) {
        add(results, "m", 1e-10, n, 0.3 / n);
        add(results, "m", 1e-2, n, 9.0 / (n * n));
        add(results, "m", 1e-4, n, 0.6 / n);
    }
    EXPECT_THAT(tables_of(results, ".md"),
                HasSubstr("| 10⁻² | 9.000e-02 | 1.000e-02 |\n|  | 2.000 |  |\n"
                          "| 10⁻⁴ | 6.000e-02 | 2.000e-02 |\n|  | 1.000 |  |\n"
                          "| 10⁻¹⁰ | 3.000e-02 | 1.000e-02 |\n|  | 1.000 |  |\n"
                          "| maximum | 9.000e-02 | 2.000e-02 |\n| uniform rate | 1.369 |  |"));
    EXPECT_THAT(tables_of(results, ".tex"), testing::AllOf(HasSubstr("$10^{-10}$ & "), HasSubstr("\\bottomrule")));
}

TEST(PaperTables, AFailedRunLeavesItsMaximumUnknown) {
    reports::Results results;
    add(results, "m", 0.5, 8, 0.25);
    add(results, "m", 0.5, 16, 0.125);
    add(results, "m", 0.25, 8, 0.5);
    add(results, "m", 0.25, 16, 0);
    EXPECT_THAT(tables_of(results, ".csv"), HasSubstr("maximum,0.5,\n"));
}

TEST(PaperTables, MethodsStandSideBySideAndDegreesBelowEachOther) {
    reports::Results results;
    for (const int degree : {10, 2, 1}) {
        for (const int n : {4, 8}) add(results, "m:degree=" + std::to_string(degree), 1, n, std::pow(n, -degree));
    }
    const std::string tables = tables_of(results, ".md");
    EXPECT_THAT(tables, HasSubstr("| 1 | 2.500e-01 | 1.250e-01 |\n| 2 | 6.250e-02 | 1.562e-02 |\n| 10 | 9.537e-07 |"));
    EXPECT_THAT(tables, HasSubstr("| 8 | 1.250e-01 | 1.000 | "));
}

}  // namespace
