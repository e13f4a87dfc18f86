import { expect, it } from "vitest";
import { channelsOf } from "../dist/channels.js";

it("takes a microphone in quotes for a file of that name, and else for a channel", () => {
  const source = { name: "ann", microphone: "2" };
  expect(channelsOf(source, 2)).toEqual([1]);
  expect(channelsOf(source, 2, ["ann.wav", "bob.wav"])).toEqual([1]);
  expect(channelsOf(source, 2, ["2.wav", "3.wav"])).toEqual([0]);
  expect(() => channelsOf(source, 1)).toThrow("the recording has 1 channel");
});
