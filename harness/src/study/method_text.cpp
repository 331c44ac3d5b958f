#include "study/method_text.hpp"

#include <bvplab/internal/spelling.hpp>

#include <filesystem>

namespace harness {

std::string plugin_name_in(const std::string& method) {
    return std::string(bvplab::trimmed(std::string_view(method).substr(0, method.find(':'))));
}

std::string path_in(const std::string& method) {
    const std::size_t colon = method.find(':');
    for (const std::string& option : bvplab::split_list(colon == std::string::npos ? "" : method.substr(colon + 1))) {
        const std::size_t equals = option.find('=');
        const std::string_view text = option;
        if (equals != std::string::npos && bvplab::trimmed(text.substr(0, equals)) == "path")
            return std::string(bvplab::trimmed(text.substr(equals + 1)));
    }
    return {};
}

std::string with_path_under(const std::string& folder, const std::string& method) {
    const std::string path = path_in(method);
    if (path.empty()) return method;
    const std::size_t place = method.find(path, method.find('=', method.find("path", method.find(':'))));
    return std::string(method).replace(place, path.size(), std::filesystem::path(folder) / path);
}

}  // namespace harness
