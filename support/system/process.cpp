#include "support/system/process.h"

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <thread>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/base/execution.h"
#include "support/system/start_error.h"
#include "support/system/stopwatch.h"
#include "support/system/waiting.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr std::size_t kMostReplyBytes = std::size_t{1} << 28U;

// A signal handler can reach nothing but globals, and can take no lock.
std::array<std::atomic<int>, 8192> live_groups{};
std::atomic<bool> killing_groups = false;

void replace_group(int before, int after) {
  for (std::atomic<int>& slot : live_groups) {
    int expected = before;
    if (slot.compare_exchange_strong(expected, after)) return;
  }
}

/// Counts only the time for which we run. It is read many times a second, so a long gap between
/// two readings means that the job was suspended.
class AwakeClock {
 public:
  double seconds() {
    constexpr double kLongestGap = 0.25;
    return seconds_ += std::min(std::exchange(gap_, {}).seconds(), kLongestGap);
  }

 private:
  Stopwatch gap_;
  double seconds_ = 0;
};

int unread_bytes(int pipe) {
  int count = 0;
  return ioctl(pipe, FIONREAD, &count) == 0 ? count : 0;
}

std::string describe_status(int status) {
  return WIFSIGNALED(status) ? fmt::format("was ended by signal {}", WTERMSIG(status))
                             : fmt::format("exited with status {}", WEXITSTATUS(status));
}

// Writing to a process that has died must be an error here, not a signal that ends us.
ssize_t write_without_signal(int descriptor, std::string_view bytes) {
  sigset_t pipe_signal;
  sigset_t before;
  sigemptyset(&pipe_signal);
  sigaddset(&pipe_signal, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &pipe_signal, &before);
  const ssize_t written = write(descriptor, bytes.data(), bytes.size());
  const bool retry = written < 0 && (errno == EAGAIN || errno == EINTR);
  sigset_t pending;
  int taken = 0;
  if (sigpending(&pending) == 0 && sigismember(&pending, SIGPIPE) == 1)
    sigwait(&pipe_signal, &taken);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  return retry ? 0 : written;
}

// Other children must not inherit its ends. Only Linux can rule that out from the first moment.
bool open_private_pipe(std::array<int, 2>& ends) {
#if defined(__linux__)
  return pipe2(ends.data(), O_CLOEXEC) == 0;
#else
  return pipe(ends.data()) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
         fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
#endif
}

}  // namespace

Process::Process(std::string command, std::filesystem::path folder)
    : command_(std::move(command)), folder_(std::move(folder)) {
  std::array<int, 2> input{};
  std::array<int, 2> output{};
  if (!open_private_pipe(input) || !open_private_pipe(output))
    throw StartError("cannot open a pipe; the limit on open files may be too low");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input[0], STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output[1], STDOUT_FILENO);
  if (!folder_.empty()) posix_spawn_file_actions_addchdir_np(&actions, folder_.c_str());
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  std::string shell = "/bin/sh";
  std::string flag = "-c";
  const std::array<char*, 4> arguments = {shell.data(), flag.data(), command_.data(), nullptr};
  const int error =
      posix_spawn(&id_, shell.c_str(), &actions, &attributes, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  close(input[0]);
  close(output[1]);
  to_child_ = input[1];
  from_child_ = output[0];
  if (error != 0) {
    close(to_child_);
    close(from_child_);
    throw StartError(fmt::format("cannot start '{}' in {}: {}", command_,
                                 folder_.empty() ? "this folder" : folder_.string(),
                                 std::generic_category().message(error)));
  }
  replace_group(0, id_);
  if (killing_groups) kill();
  fcntl(to_child_, F_SETFL, O_NONBLOCK);
}

Process::~Process() { finish(1); }

void Process::kill() const {
  if (id_ > 0) ::kill(-id_, SIGKILL);
}

void kill_every_process() {
  killing_groups = true;
  for (const std::atomic<int>& slot : live_groups) {
    if (const int group = slot; group > 0) kill(-group, SIGKILL);
  }
}

int Process::finish(double grace) {
  if (id_ < 0) return 0;
  close(to_child_);
  close(from_child_);
  // The child is reaped only after the kill, so that its group's number cannot have passed to
  // another.
  for (const Stopwatch watch; watch.seconds() < grace;
       std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
    siginfo_t state{};
    if (waitid(P_PID, id_, &state, WEXITED | WNOHANG | WNOWAIT) != 0 || state.si_pid != 0) break;
  }
  kill();
  replace_group(id_, 0);
  int status = 0;
  waitpid(std::exchange(id_, -1), &status, 0);
  if (WIFEXITED(status)) exit_status_ = WEXITSTATUS(status);
  return status;
}

bool Process::read_into(std::string& text) const {
  std::array<char, 65536> buffer{};
  const ssize_t count = read(from_child_, buffer.data(), buffer.size());
  if (count > 0) text.append(buffer.data(), count);
  return count != 0;
}

std::string Process::exchange(std::string_view request,
                              const std::function<ReplyState(std::string_view)>& judge,
                              double timeout) {
  AwakeClock clock;
  std::string reply;
  ReplyState state = ReplyState::partial;
  // Whatever it left unread of an earlier request is still in the pipe.
  ssize_t sent = unread_bytes(to_child_);
  took_request_ = request.empty();
  working_seconds_ = 0;
  while (state == ReplyState::partial || (state == ReplyState::whole && !request.empty())) {
    try {
      check_cancelled();
    } catch (const Cancelled&) {
      finish(0);
      throw;
    }
    if (clock.seconds() > timeout || reply.size() > kMostReplyBytes) {
      finish(0);
      throw FitError(
          reply.size() > kMostReplyBytes
              ? "the external program's reply is longer than 256 MB"
              : fmt::format("the external program gave no complete reply within {} seconds{}",
                            timeout, took_request_ ? "" : ", and read none of its input"));
    }
    std::array<pollfd, 2> pipes = {
        {{from_child_, POLLIN, 0}, {request.empty() ? -1 : to_child_, POLLOUT, 0}}};
    poll(pipes.data(), pipes.size(), took_request_ ? 50 : 1);
    if (pipes[1].revents != 0) {
      const ssize_t written = write_without_signal(to_child_, request);
      request.remove_prefix(written < 0 ? request.size() : static_cast<std::size_t>(written));
      sent += std::max<ssize_t>(written, 0);
    }
    const bool open = pipes[0].revents == 0 || read_into(reply);
    if (!took_request_ && unread_bytes(to_child_) < sent) {
      took_request_ = true;
      if (!has_replied_) clock = {};
    }
    if (took_request_) working_seconds_ = clock.seconds();
    if (judge) state = judge(reply);
    if (open) continue;
    if (!judge || state != ReplyState::partial) break;
    throw FitError(
        fmt::format("the external program {} before it replied", describe_status(finish(1))));
  }
  has_replied_ = true;
  return reply;
}

std::string Process::trailing_output() {
  // A process that is never seen to wait, such as an event loop, gets the long wait only once.
  const double patience = shows_waiting_ ? 2 : 0.002;
  std::string text;
  for (AwakeClock clock; clock.seconds() < patience;) {
    const bool waiting = waits_on_pipe(id_, to_child_);
    pollfd output{from_child_, POLLIN, 0};
    const bool ready = poll(&output, 1, waiting ? 0 : 1) > 0;
    if (ready ? !read_into(text) || !trimmed(text).empty() : waiting) return text;
  }
  shows_waiting_ = false;
  return text;
}

std::shared_ptr<Process> ProcessPool::acquire(const std::string& command,
                                              const std::filesystem::path& folder) {
  std::unique_lock lock(mutex_);
  const auto found = std::find_if(idle_.begin(), idle_.end(), [&](const auto& process) {
    return process->runs(command, folder);
  });
  if (found == idle_.end()) {
    lock.unlock();
    return start(command, folder);
  }
  std::shared_ptr<Process> process = *found;
  idle_.erase(found);
  return process;
}

std::shared_ptr<Process> ProcessPool::start(const std::string& command,
                                            const std::filesystem::path& folder) {
  const std::lock_guard lock(mutex_);
  auto process = std::make_shared<Process>(command, folder);
  return process;
}

void ProcessPool::release(std::shared_ptr<Process> process) {
  const std::lock_guard lock(mutex_);
  idle_.push_back(std::move(process));
}

CommandOutput run_program(const std::vector<std::string>& arguments,
                          const std::filesystem::path& folder) {
  std::string command = "exec </dev/null 2>&1";
  for (const std::string& argument : arguments) command += " " + shell_word(argument);
  Process process(command, folder);
  std::string text = process.exchange("", {}, 600);
  return {.succeeded = process.finish(10) == 0, .text = std::move(text)};
}

}  // namespace hdsim
