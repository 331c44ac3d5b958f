// The lines that are accepted as records or context must make a report.
#include <reports/report.hpp>

#include <cstdint>
#include <sstream>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    reports::Results results;
    std::istringstream lines(std::string(reinterpret_cast<const char*>(data), size));
    for (std::string line; std::getline(lines, line);) {
        try {
            line.find("\"status\"") != std::string::npos ? results.records.push_back(reports::parse_record(line))
                                                         : parse_context(line, results);
        } catch (const reports::FormatError&) {
            continue;
        }
    }
    make_report(results);
    order_shortfalls(results);
    compare(results, results);
    return 0;
}
