#include "cli/output.hpp"

#include <bvplab/outcome.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <cerrno>
#include <cstring>
#include <filesystem>

namespace harness {
namespace {

namespace fs = std::filesystem;

std::size_t shown_width(const std::string& text) {
    return static_cast<std::size_t>(
        std::ranges::count_if(text, [](char byte) { return (static_cast<unsigned char>(byte) & 0xc0U) != 0x80; }));
}

bvplab::InputError unwritable(const std::string& path, const std::string& cause) {
    return bvplab::InputError(fmt::format("cannot write {}: {}.", path, cause));
}

bool write_all(int file, std::string_view contents) {
    while (!contents.empty()) {
        const ssize_t count = write(file, contents.data(), contents.size());
        if (count < 0 && errno != EINTR) return false;
        contents.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    }
    return true;
}

}  // namespace

std::string json_line(const Json& value) { return value.dump(-1, ' ', false, Json::error_handler_t::replace); }

void print_table(const std::vector<Words>& rows, std::size_t left_aligned) {
    std::vector<std::size_t> widths;
    for (const Words& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], shown_width(row[i]));
    }
    for (const Words& row : rows) {
        std::string line;
        for (std::size_t i = 0; i < row.size(); ++i) {
            const std::string padding(widths[i] - shown_width(row[i]), ' ');
            line += (i > 0 ? "  " : "") + (i < left_aligned ? row[i] + padding : padding + row[i]);
        }
        std::ranges::replace_if(
            line, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
        fmt::print("{}\n", line.erase(line.find_last_not_of(' ') + 1));
    }
}

void print_csv(const std::vector<Words>& rows) {
    for (const Words& row : rows) fmt::print("{}\n", fmt::join(row, ","));
}

void warn(const std::string& message) { std::fputs(("bvplab: " + message + "\n").c_str(), stderr); }

void require_writable(const std::string& path) {
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) throw unwritable(path, "it is a folder");
    const fs::path folder = fs::path(path).has_parent_path() ? fs::path(path).parent_path() : ".";
    if (!fs::is_directory(folder, ignored)) throw unwritable(path, "there is no folder " + folder.string());
    if (access(fs::exists(path, ignored) ? path.c_str() : folder.c_str(), W_OK) != 0)
        throw unwritable(path, std::strerror(errno));
}

void write_file(const std::string& path, std::string_view contents) {
    std::error_code error;
    // A device or a link, such as /dev/stdout, must be written to and not replaced.
    const fs::file_status status = fs::symlink_status(path, error);
    const bool in_place = fs::exists(status) && !fs::is_regular_file(status);
    const std::string draft = in_place ? path : fmt::format("{}.{}.part", path, getpid());
    // The draft is never open to more people than the file that it replaces.
    const mode_t mode = fs::is_regular_file(status) ? static_cast<mode_t>(status.permissions()) : 0666;
    const int file = open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, mode);
    if (file < 0) throw unwritable(path, std::strerror(errno));
    // A file system without permissions refuses this, and has nothing to keep.
    if (fs::is_regular_file(status)) fchmod(file, mode);
    const bool is_written = write_all(file, contents) && (in_place || fsync(file) == 0 || errno == EINVAL);
    if (close(file) == 0 && is_written && (in_place || std::rename(draft.c_str(), path.c_str()) == 0)) return;
    const std::string cause = std::strerror(errno);
    if (!in_place) fs::remove(draft, error);
    throw unwritable(path, cause);
}

}  // namespace harness
