// Writers append under a lock. A killed one leaves at most a torn last line, which the next one closes.
#include "predictor/predict/history_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <chrono>
#include <filesystem>
#include <optional>
#include <system_error>
#include <thread>
#include <vector>

#include <approxgen/error.hpp>
#include <approxgen/random.hpp>

#include "runtime/support/atomic_file.hpp"

namespace approxgen::predictor {
namespace {

constexpr unsigned history_version = 1;
constexpr std::string_view record_opening = R"({"approxgen_history":)";

std::string record_head(std::string_view json) {
  return fmt::format(R"({}{},"check":"{}","run":)", record_opening, history_version, digest(json));
}

std::optional<std::string_view> checked_payload(std::string_view line) {
  static const std::size_t head_size = record_head("").size();
  if (line.size() <= head_size || !line.ends_with('}')) return std::nullopt;
  const std::string_view json = line.substr(head_size, line.size() - head_size - 1);
  return line.starts_with(record_head(json)) ? std::optional(json) : std::nullopt;
}

bool from_later_version(std::string_view line) {
  unsigned version = 0;
  if (!line.starts_with(record_opening)) return false;
  std::from_chars(line.data() + record_opening.size(), line.data() + line.size(), version);
  return version > history_version;
}

std::vector<std::string_view> split_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(lines.back().size() + 1, text.size()));
  }
  return lines;
}

class LockedFile {
 public:
  LockedFile(std::string path, bool writing) : path_(std::move(path)) {
    constexpr int attempts = 1000;
    constexpr std::chrono::milliseconds pause{5};
    for (int attempt = 0; attempt < attempts; ++attempt) {
      if (try_to_lock(writing)) return;
      ::close(descriptor_);
      std::this_thread::sleep_for(pause);
    }
    throw Error(fmt::format("history file {}: another process keeps it locked", path_));
  }
  LockedFile(const LockedFile&) = delete;
  LockedFile& operator=(const LockedFile&) = delete;
  ~LockedFile() { ::close(descriptor_); }

  std::size_t size() const { return size_; }

  std::string read(std::size_t offset, std::size_t count) const {
    std::string text(count, '\0');
    const ssize_t got = ::pread(descriptor_, text.data(), count, static_cast<off_t>(offset));
    if (got < 0) fail(errno);
    text.resize(got);
    return text;
  }

  // A mistyped path must not lead to a user's file being appended to, or cut in half.
  void require_history() const {
    if (record_opening.starts_with(read(0, std::min(size_, record_opening.size())))) return;
    if (read(0, std::min(size_, history_size_limit)).find(record_opening) != std::string::npos) return;
    throw Error(fmt::format("{} is not a history file", path_));
  }

  void append(std::string_view text) const {
    while (!text.empty()) {
      const ssize_t written = ::write(descriptor_, text.data(), text.size());
      if (written < 0) fail(errno);
      text.remove_prefix(written);
    }
  }

 private:
  [[noreturn]] void fail(int code) const {
    throw Error(fmt::format("history file {}: {}", path_, std::generic_category().message(code)));
  }

  bool try_to_lock(bool writing) {
    const int mode = writing ? O_RDWR | O_CREAT | O_APPEND : O_RDONLY;
    descriptor_ = ::open(path_.c_str(), mode | O_CLOEXEC | O_NONBLOCK, 0666);
    if (descriptor_ < 0) fail(errno);
    // On a file system without locks, the checksums still catch a clash.
    if (::flock(descriptor_, (writing ? LOCK_EX : LOCK_SH) | LOCK_NB) != 0 && errno == EWOULDBLOCK)
      return false;
    struct stat opened{};
    struct stat named{};
    if (::fstat(descriptor_, &opened) != 0 || !S_ISREG(opened.st_mode)) {
      ::close(descriptor_);
      throw Error(fmt::format("history file {}: not a regular file", path_));
    }
    size_ = opened.st_size;
    // The last holder of the lock may have put a shorter file in this one's place.
    return ::stat(path_.c_str(), &named) == 0 && named.st_ino == opened.st_ino;
  }

  std::string path_;
  int descriptor_ = -1;
  std::size_t size_ = 0;
};

std::string newer_half(const LockedFile& file) {
  const std::size_t count = std::min(file.size(), history_size_limit / 2);
  const std::string tail = file.read(file.size() - count, count);
  std::string kept;
  for (const std::string_view line : split_lines(tail)) {
    if (checked_payload(line) || from_later_version(line)) kept.append(line).push_back('\n');
  }
  return kept;
}

}  // namespace

std::string digest(std::string_view bytes) {
  std::uint64_t hash = bytes.size();
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * detail::golden_gamma;
  return fmt::format("{:016x}", detail::scramble(hash));
}

void append_record(const std::string& path, std::string_view json) {
  std::error_code reported_by_open;
  std::filesystem::create_directories(std::filesystem::path(path).parent_path(), reported_by_open);
  const std::string line = fmt::format("{}{}}}\n", record_head(json), json);
  const LockedFile file(path, true);
  file.require_history();
  if (file.size() > history_size_limit) return detail::write_file_atomically(path, newer_half(file) + line);
  const bool torn = file.size() != 0 && file.read(file.size() - 1, 1) != "\n";
  file.append(torn ? "\n" + line : line);
}

void read_records(const std::string& path, const std::function<bool(std::string_view)>& use,
                  const std::function<void(const std::string&)>& warn) {
  constexpr std::size_t most_warnings = 3;
  std::error_code unreachable;
  if (!std::filesystem::exists(path, unreachable) && !unreachable) return;
  const std::string text = [&] {
    const LockedFile file(path, false);
    file.require_history();
    return file.read(0, file.size());
  }();
  std::size_t number = 0;
  std::size_t skipped = 0;
  for (const std::string_view line : split_lines(text)) {
    ++number;
    const auto json = checked_payload(line);
    if (line.empty() || (json && use(*json)) || ++skipped > most_warnings) continue;
    const char* const kind = from_later_version(line) ? "record from a later version" : "damaged record";
    warn(fmt::format("{}:{}: skipped a {}", path, number, kind));
  }
  if (skipped > most_warnings)
    warn(fmt::format("{}: skipped {} more records", path, skipped - most_warnings));
}

}  // namespace approxgen::predictor
