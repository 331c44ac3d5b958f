#pragma once

#include <bvplab/solve.hpp>

#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace bvplab {

/// Overrides a parameter of a problem file with a number, or with an expression in the other parameters.
struct Setting {
    std::string name;
    std::variant<double, int, std::string> value;
};

/// Reads a problem file, or else the catalogue's problem of that name.
/// Throws InputError, whose message gives the file, the line and the cause.
[[nodiscard]] BVPLAB_API std::unique_ptr<Problem> load_problem(const std::string& file_or_name,
                                                               const std::vector<Setting>& settings = {});

/// The same for the contents of a problem file.
[[nodiscard]] BVPLAB_API std::unique_ptr<Problem> parse_problem(std::string_view contents,
                                                                const std::vector<Setting>& settings = {});

/// The same problem at any value of one of its parameters, for sweep(). It is far quicker than loading each.
[[nodiscard]] BVPLAB_API Family load_family(const std::string& file_or_name, const std::string& parameter,
                                            const std::vector<Setting>& settings = {});

}  // namespace bvplab
