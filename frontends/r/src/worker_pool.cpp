#include "worker_pool.h"

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <cstring>
#include <system_error>

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "support/base/execution.h"

namespace hdsim {
namespace {

bool send_message(int socket, const std::string& message) {
  const std::uint64_t size = message.size();
  std::string header(sizeof size, '\0');
  std::memcpy(header.data(), &size, sizeof size);
  for (std::string_view rest : {std::string_view(header), std::string_view(message)}) {
    while (!rest.empty()) {
      const ssize_t count = send(socket, rest.data(), rest.size(), MSG_NOSIGNAL);
      if (count < 0 && errno != EINTR) return false;
      if (count > 0) rest.remove_prefix(count);
    }
  }
  return true;
}

bool receive_bytes(int socket, std::string& bytes) {
  constexpr int kMillisecondsBetweenLooks = 100;
  for (std::size_t have = 0; have < bytes.size();) {
    check_cancelled();
    pollfd waiting{socket, POLLIN, 0};
    if (poll(&waiting, 1, kMillisecondsBetweenLooks) <= 0) continue;
    const ssize_t count = read(socket, &bytes[have], bytes.size() - have);
    if (count == 0 || (count < 0 && errno != EINTR)) return false;
    if (count > 0) have += count;
  }
  return true;
}

std::optional<std::string> receive_message(int socket) {
  std::uint64_t size = 0;
  std::string bytes(sizeof size, '\0');
  if (!receive_bytes(socket, bytes)) return std::nullopt;
  std::memcpy(&size, bytes.data(), sizeof size);
  bytes.resize(size);
  return receive_bytes(socket, bytes) ? std::optional(std::move(bytes)) : std::nullopt;
}

}  // namespace

Worker::Worker(const std::function<int(int socket)>& fork) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot start a worker process");
  for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
  try {
    id_ = fork(ends[1]);
  } catch (...) {
    for (const int end : ends) close(end);
    throw;
  }
  close(ends[1]);
  socket_ = ends[0];
}

// A dead worker has given up its id, which another process may have by now.
Worker::~Worker() {
  if (id_ > 0) kill(id_, SIGKILL);
  close(socket_);
}

std::optional<std::string> Worker::exchange(const std::string& request) {
  std::optional<std::string> reply =
      send_message(socket_, request) ? receive_message(socket_) : std::nullopt;
  if (!reply) id_ = 0;
  return reply;
}

std::unique_ptr<Worker> WorkerPool::take() {
  const std::lock_guard lock(mutex_);
  if (idle_.empty()) return nullptr;
  std::unique_ptr<Worker> worker = std::move(idle_.back());
  idle_.pop_back();
  return worker;
}

void WorkerPool::give(std::unique_ptr<Worker> worker) {
  const std::lock_guard lock(mutex_);
  idle_.push_back(std::move(worker));
}

void serve(int socket, const std::function<std::string(const std::string&)>& answer) {
  // The session hears an interrupt too, and ends its workers once it has saved their work.
  std::signal(SIGINT, SIG_IGN);
  // hdsim opens all its files with this flag. A copy would keep a folder locked, or a pipe open.
  constexpr int kMostFiles = 4096;
  for (int file = STDERR_FILENO + 1; file < kMostFiles; ++file) {
    if (file != socket && fcntl(file, F_GETFD) == FD_CLOEXEC) close(file);
  }
  for (std::optional<std::string> request = receive_message(socket); request;
       request = receive_message(socket)) {
    if (!send_message(socket, answer(*request))) return;
  }
}

}  // namespace hdsim
