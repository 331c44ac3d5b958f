#include <bvplab/internal/methods.hpp>
#include <bvplab/internal/problem_notes.hpp>
#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace bvplab {

namespace fs = std::filesystem;

std::string data_folder() {
    return (fs::path(library_folder()) / BVPLAB_DATA_FROM_LIBRARY).lexically_normal().string();
}

std::vector<std::string> catalogue_files() {
    std::vector<fs::path> paths;
    std::error_code ignored;
    for (const auto& entry : fs::recursive_directory_iterator(data_folder() + "/catalogue", ignored)) {
        if (entry.path().extension() == ".toml") paths.push_back(entry.path());
    }
    std::ranges::sort(paths, {}, [](const fs::path& path) { return path.stem(); });
    return {paths.begin(), paths.end()};
}

std::string find_problem_file(const std::string& file_or_name) {
    std::error_code ignored;
    const auto is_file = [&](const std::string& path) {
        return fs::exists(path, ignored) && !fs::is_directory(path, ignored);
    };
    if (is_file(file_or_name)) return file_or_name;
    std::vector<std::string> names;
    for (const std::string& file : catalogue_files()) {
        names.push_back(fs::path(file).stem().string());
        if (names.back() == file_or_name) return file;
    }
    if (fs::is_directory(file_or_name, ignored))
        throw InputError(file_or_name + ": this is a folder, not a problem file.");
    const fs::path folder = fs::path(file_or_name).parent_path();
    for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, ignored)) {
        if (entry.path().extension() == ".toml") names.push_back((folder / entry.path().filename()).string());
    }
    const std::string hint = is_file(file_or_name + ".toml") ? fmt::format(" Did you mean \"{}.toml\"?", file_or_name)
                                                             : did_you_mean(file_or_name, names);
    throw InputError(
        fmt::format("there is no file or catalogue problem \"{}\".{} \"bvplab list problems\" shows the "
                    "catalogue.",
                    file_or_name, hint));
}

}  // namespace bvplab
