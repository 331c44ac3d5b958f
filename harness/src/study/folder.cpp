#include "study/folder.hpp"

#include "cli/output.hpp"

#include <bvplab/internal/spelling.hpp>
#include <bvplab/outcome.hpp>

#include <fmt/format.h>

#include <fcntl.h>
#include <unistd.h>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace harness {
namespace {

namespace fs = std::filesystem;
using bvplab::InputError;

constexpr const char* list_file = "bvplab-files.txt";
constexpr std::string_view list_heading = "# The files that bvplab wrote here. It changes no others.\n";

InputError unwritable(const std::string& path) {
    return InputError(fmt::format("cannot write {}: {}.", path, std::strerror(errno)));
}

/// Locks of byte ranges work on NFS too, and a forked worker does not inherit them. They are lost when the process
/// closes any descriptor of the file, so the list is opened only once.
bool lock_bytes(int file, short kind, std::size_t first, std::size_t count, int command) {
    struct flock range {};
    range.l_type = kind;
    range.l_whence = SEEK_SET;
    range.l_start = static_cast<off_t>(first);
    range.l_len = static_cast<off_t>(count);
    int result = 0;
    while ((result = fcntl(file, command, &range)) != 0 && errno == EINTR) {
    }
    return result == 0 || (errno != EACCES && errno != EAGAIN);
}

std::string read_all(int file) {
    std::string text(static_cast<std::size_t>(std::max<off_t>(0, lseek(file, 0, SEEK_END))), '\0');
    text.resize(static_cast<std::size_t>(std::max<ssize_t>(0, pread(file, text.data(), text.size(), 0))));
    return text;
}

/// First ends a line that a killed process left open. After a failure the file is as it was.
bool add_to_end(int file, std::string text) {
    const off_t size = lseek(file, 0, SEEK_END);
    char last = '\n';
    if (size > 0 && pread(file, &last, 1, size - 1) == 1 && last != '\n') text.insert(0, 1, '\n');
    for (std::size_t written = 0; written < text.size();) {
        const ssize_t count = write(file, text.data() + written, text.size() - written);
        if (count < 0 && errno != EINTR) {
            const int cause = errno;
            [[maybe_unused]] const int undone = ftruncate(file, size);
            errno = cause;
            return false;
        }
        written += static_cast<std::size_t>(std::max<ssize_t>(count, 0));
    }
    return true;
}

/// A study's records can be told by their first line, even if they were copied here without the list.
bool starts_as_ours(const std::string& path) {
    std::string line;
    std::getline(std::ifstream(path), line);
    const Json first = Json::parse(line, nullptr, false);
    return path.ends_with(".jsonl") && first.is_object() && first.contains("format") &&
           (first.contains("fingerprint") || first.contains("plan"));
}

}  // namespace

class Folder::Lock {
public:
    explicit Lock(const Folder& folder) : file_(folder.list_) { lock_bytes(file_, F_WRLCK, 0, 1, F_SETLKW); }
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;
    ~Lock() { lock_bytes(file_, F_UNLCK, 0, 1, F_SETLK); }

private:
    int file_;
};

Folder::Folder(std::string path, const std::vector<std::string>& names) : path_(std::move(path)) {
    std::error_code error;
    fs::create_directories(path_, error);
    if (!fs::is_directory(path_))
        throw InputError(
            fmt::format("cannot write to the folder {}: {}.", path_, error ? error.message() : "it is a file"));
    const std::string list_path = path_ + "/" + list_file;
    list_ = open(list_path.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (list_ < 0) throw unwritable(list_path);
    try {
        const Lock lock(*this);
        claim(names);
    } catch (const InputError&) {
        if (read_all(list_).empty()) fs::remove(list_path, error);
        close(list_);
        throw;
    }
}

Folder::~Folder() { close(list_); }

bool Folder::reserve(std::size_t first, std::size_t count) const {
    return lock_bytes(list_, F_WRLCK, first, count, F_SETLK);
}

std::set<std::string> Folder::own_files() const {
    const std::string list = read_all(list_);
    if (!list.empty() && !list.starts_with(list_heading))
        throw InputError(fmt::format("{}/{} was not written by bvplab. Choose another folder.", path_, list_file));
    const Words names = bvplab::split(list, '\n');
    return {names.begin(), names.end()};
}

void Folder::claim(const std::vector<std::string>& names) {
    const std::set<std::string> own = own_files();
    std::string additions(own.empty() ? list_heading : "");
    for (const std::string& name : names) {
        const std::string file = path_ + "/" + name;
        std::error_code ignored;
        if (own.contains(name)) continue;
        if (fs::exists(fs::symlink_status(file, ignored)) && !starts_as_ours(file)) {
            throw InputError(
                fmt::format("{} was not written by bvplab, so it will not be overwritten. Move it, or choose another "
                            "folder with --out.",
                            file));
        }
        additions += name + "\n";
    }
    if (!additions.empty() && !add_to_end(list_, additions)) throw unwritable(path_ + "/" + list_file);
}

void Folder::append_unlocked(const std::string& name, const std::string& text) const {
    const std::string file = path_ + "/" + name;
    const int descriptor = open(file.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    const bool is_written = descriptor >= 0 && add_to_end(descriptor, text);
    const int cause = errno;
    if (descriptor >= 0 && close(descriptor) == 0 && is_written) return;
    throw InputError(fmt::format("cannot write {}: {}. The results so far are safe, and the same command resumes.",
                                 file, std::strerror(is_written ? errno : cause)));
}

void Folder::append(const std::string& name, const std::string& line) {
    const Lock lock(*this);
    append_unlocked(name, line.empty() ? "" : line + "\n");
}

void Folder::sift(const std::string& name, const std::function<bool(const std::string&)>& keeps) {
    const Lock lock(*this);
    const std::string before = contents_of(path_ + "/" + name);
    std::istringstream lines(before);
    std::string kept;
    std::string rejected;
    for (std::string line; std::getline(lines, line);) {
        if (line.empty() || (lines.eof() && !Json::accept(line))) continue;
        (keeps(line) ? kept : rejected) += line + "\n";
    }
    if (!rejected.empty()) {
        claim({"set-aside.jsonl"});
        append_unlocked("set-aside.jsonl", rejected);
    }
    if (kept != before) write_file(path_ + "/" + name, kept);
}

void Folder::publish(const std::function<std::vector<reports::File>()>& make) {
    const Lock lock(*this);
    const std::vector<reports::File> files = make();
    Words names;
    for (const reports::File& file : files) names.push_back(file.path);
    claim(names);
    std::error_code ignored;
    std::set<std::string> stale = own_files();
    for (const reports::File& file : files) {
        fs::create_directories(fs::path(path_ + "/" + file.path).parent_path(), ignored);
        write_file(path_ + "/" + file.path, file.contents);
        stale.erase(file.path);
    }
    for (const std::string& name : stale) {
        const fs::path parent = fs::path(name).parent_path();
        if ((parent == "figures" && name.ends_with(".svg")) || parent == "tables")
            fs::remove(path_ + "/" + name, ignored);
    }
}

std::string contents_of(const std::string& path) {
    std::error_code ignored;
    if (!fs::is_regular_file(path, ignored)) return {};
    const std::ifstream file(path, std::ios::binary);
    if (!file) throw InputError(fmt::format("cannot read {}: {}.", path, std::strerror(errno)));
    std::ostringstream text;
    text << file.rdbuf();
    return std::move(text).str();
}

}  // namespace harness
