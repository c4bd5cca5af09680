#include "tooling/commands/console.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <condition_variable>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

#include <approxgen/error.hpp>

namespace approxgen::cli {
namespace {

struct StatusLine {
  std::mutex mutex;
  std::condition_variable ended;
  std::thread painter;
  std::string text;
  bool running = false;
  bool painted = false;

  void erase() {
    if (std::exchange(painted, false)) std::fputs("\r\033[K", stderr);
  }

  void paint(double seconds) {
    winsize window{};
    const bool sized = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 1;
    std::string line = fmt::format("[{:.1f} s] {}", seconds, text);
    line.resize(std::min<std::size_t>(line.size(), sized ? window.ws_col - 1 : 79));
    std::ranges::replace_if(line, [](unsigned char byte) { return byte < ' '; }, ' ');
    std::fprintf(stderr, "\r%s\033[K", line.c_str());
    painted = true;
  }

  void paint_until_ended() {
    using namespace std::chrono_literals;
    const auto start = std::chrono::steady_clock::now();
    std::unique_lock lock(mutex);
    for (auto wait = 500ms; !ended.wait_for(lock, wait, [this] { return !running; }); wait = 200ms) {
      paint(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    erase();
  }
};

StatusLine status_line;

bool on_terminal() {
  const char* const terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

std::size_t display_width(std::string_view utf8) {
  return std::ranges::count_if(utf8, [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; });
}

}  // namespace

void print(std::string_view text) {
  const std::scoped_lock lock(status_line.mutex);
  status_line.erase();
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw Error("standard output: cannot write: " + std::generic_category().message(errno));
  }
}

void note(const std::string& message) {
  const std::scoped_lock lock(status_line.mutex);
  status_line.erase();
  std::fprintf(stderr, "%s\n", message.c_str());
}

void warn(const std::string& message) { note("warning: " + message); }

std::string Table::text() const {
  std::vector<std::size_t> widths(alignment_.size());
  for (const auto& row : rows_) {
    for (std::size_t i = 0; i < row.size(); ++i) widths.at(i) = std::max(widths.at(i), display_width(row[i]));
  }
  std::string text;
  for (const auto& row : rows_) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - display_width(row[i]), ' ');
      line += alignment_[i] == 'r' ? padding + row[i] : row[i] + padding;
      line += "  ";
    }
    line.erase(line.find_last_not_of(' ') + 1);
    text += line + '\n';
  }
  return text;
}

Progress::Progress(std::string status) : visible_(on_terminal() && !status_line.running) {
  if (!visible_) return;
  status_line.text = std::move(status);
  status_line.running = true;
  status_line.painter = std::thread([] { status_line.paint_until_ended(); });
}

Progress::~Progress() {
  if (!visible_) return;
  {
    const std::scoped_lock lock(status_line.mutex);
    status_line.running = false;
  }
  status_line.ended.notify_one();
  status_line.painter.join();
}

void Progress::update(std::string status) const {
  if (!visible_) return;
  const std::scoped_lock lock(status_line.mutex);
  status_line.text = std::move(status);
}

}  // namespace approxgen::cli
