// Tracks one object in this process, and then on the server whose address is given.
#include <hindsight/client/client.h>
#include <hindsight/smooth.h>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  hindsight::Window window;
  for (double time = 0; time < 20; ++time) {
    window.scans.push_back({.time = time, .detections = {{.values = {2 * time, 50 - time}}}});
  }
  hindsight::Options options;
  options.model.all_sensors.noise = 0.1;
  options.model.all_sensors.false_alarm_credibility = 0.01;

  const hindsight::Result here = hindsight::Smooth(window, options).value();
  const hindsight::Client client = hindsight::Client::Create({.address = argv[1]}).value();
  const std::string id = client.Submit(window, options).value().window_id;
  const hindsight::Result there = client.Wait(id).value().result;
  for (const hindsight::Result& result : {here, there}) {
    std::cout << result.tracks.size() << " track of " << result.tracks.at(0).points.size() << "\n";
  }
}
