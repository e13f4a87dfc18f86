import { expect, test } from "vitest";
import {
  energy,
  hiss,
  mix,
  pan,
  player,
  RATE,
  scaled,
  sdr,
  separate,
  sum,
  talker,
  through,
} from "./material.js";

const decibels = (more: number, less: number) => 10 * Math.log10(more / less);

test("denoise takes out a hiss, and follows it when it gets louder", async () => {
  const voice = talker(1, 8, (time) => time > 0.4);
  const noise = hiss(2, 8, 0.01).map((own, at) => (at < 3 * RATE ? own : 3 * own));
  const { foreground } = await separate({}, [sum(voice, noise)]);
  for (const span of [
    [0, 3],
    [6, 8],
  ])
    expect(sdr([voice], foreground, ...span)).toBeGreaterThan(
      sdr([voice], [sum(voice, noise)], ...span) + 4,
    );
});

test("denoise spares a clean voice and held notes that it starts in the middle of", async () => {
  for (const sound of [talker(1, 4).subarray(500), player([220, 262, 330], [1, 0.5, 0.3], 4)])
    expect(sdr([sound], (await separate({}, [sound])).foreground)).toBeGreaterThan(18);
});

test("denoise hears a beat as music though no note is held, and keeps its bass", async () => {
  const clicks = hiss(4, 8, 0.2).map((own, at) => own * Math.exp(-((at + 1600) % 3200) / 200));
  const bass = clicks.map((_, at) => {
    const hertz = [44, 58, 49, 65, 55][Math.floor(at / 3200) % 5];
    return (0.1 + 0.1 * Math.exp(-(at % 3200) / 800)) * Math.sin((2 * Math.PI * hertz * at) / RATE);
  });
  const song = sum(clicks, bass, talker(3, 8));
  expect(sdr([song], (await separate({}, [song])).foreground, 5)).toBeGreaterThan(28);
});

test("a sample of the noise acts from the first frame, and reduce leaves some of the noise", async () => {
  const hum = sum(player([300], [1, 1], 1), hiss(1, 1, 0.002));
  const noiseSample = {
    sampleRate: RATE,
    channels: [sum(player([300], [1, 1], 1), hiss(2, 1, 0.002))],
  };
  const removed = async (job: object) =>
    decibels(energy([hum], 0.1, 0.9), energy((await separate(job, [hum])).foreground, 0.1, 0.9));
  expect(await removed({ noiseSample })).toBeGreaterThan(Math.max(12, (await removed({})) + 6));
  expect(await removed({ noiseSample, reduce: 3 })).toBeCloseTo(3, 0);
});

test("remove finds an echo's delay, keeps the near talker, and follows a new path", async () => {
  const far = talker(1, 10);
  const near = talker(2, 10, (time) => time > 3 && time < 5);
  const [early, late] = [through(far, 2400), through(far, 5000)];
  const heard = sum(
    near,
    early.map((own, at) => (at < 6 * RATE ? own : late[at])),
    hiss(3, 10, 1e-4),
  );
  const { rest } = await separate({ knownChannels: 1 }, [heard], [far]);
  expect(decibels(energy([heard], 0, 3), energy(rest, 0, 3))).toBeGreaterThan(20);
  expect(sdr([near], rest, 3, 5.5)).toBeGreaterThan(sdr([near], [heard], 3, 5.5) + 6);
  expect(decibels(energy([heard], 9), energy(rest, 9))).toBeGreaterThan(20);
});

test("remove keeps a talker who has no echo", async () => {
  const near = talker(2, 5);
  const { rest } = await separate({ knownChannels: 1 }, [near], [talker(1, 5)]);
  expect(sdr([near], rest, 2)).toBeGreaterThan(25);
});

test("a hint's recording is found though the stream starts within it", async () => {
  const [bed, voice] = [talker(1, 7), talker(2, 5, (time) => time > 2)];
  const sources = [{ name: "voice" }, { name: "bed", recording: "bed.wav" }];
  const files = new Map([["bed.wav", { sampleRate: RATE, channels: [bed] }]]);
  const heard = sum(voice, through(bed, 0).subarray(1.5 * RATE));
  const stems = await separate({ hints: { formatVersion: 1, sources }, files }, [heard]);
  expect(sdr([voice], stems.voice, 2)).toBeGreaterThan(15);
});

test("dereverb takes out a room, and leaves a dry voice and dry notes", async () => {
  const voice = talker(1, 8);
  const room = [0, 3].map((lag) =>
    scaled(through(through(voice, 560 + lag, 0.25, 0.5), lag, 0), 0.3),
  );
  const direct = [voice, through(voice, 3, 0, 0)];
  const heard = mix(direct, room);
  const { dry } = await separate({ recipe: "dereverb" }, heard);
  expect(sdr(direct, dry, 4)).toBeGreaterThan(sdr(direct, heard, 4) + 4);
  for (const sound of [voice.subarray(0, 4 * RATE), player([220, 262, 330], [1, 0.5, 0.3], 4)])
    expect(sdr([sound], (await separate({ dereverb: true }, [sound])).dry)).toBeGreaterThan(15);
});

test.each([1, 4])("bleed cleans tracks, with the second %i times as loud", async (gain) => {
  const ann = talker(1, 8, (time) => time < 2 || time > 4);
  const bob = talker(2, 8, (time) => time > 2 && time < 6);
  const track = (own: Float32Array, other: Float32Array, lag: number) =>
    sum(own, scaled(through(other, lag), 0.35), hiss(lag, 8, 3e-4));
  const stems = await separate({ recipe: "bleed" }, [
    track(ann, bob, 30),
    scaled(track(bob, ann, 31), gain),
  ]);
  expect(sdr([ann], stems["channel-1"])).toBeGreaterThan(14);
  expect(sdr([scaled(bob, gain)], stems["channel-2"])).toBeGreaterThan(14);
});

test("panned finds the sources from left to right, one that enters late too", async () => {
  const images = [
    pan(talker(1, 5), -33),
    pan(talker(2, 5), 31),
    pan(
      talker(3, 5, (time) => time > 2),
      12,
    ),
  ];
  const stems = await separate({ recipe: "panned", sources: 3 }, mix(...images));
  for (const [stem, image] of [0, 2, 1].entries())
    expect(sdr(images[image], stems[`source-${stem + 1}`], 3)).toBeGreaterThan(9);
});

test("denoise starts with the first sound of a microphone that wakes up", async () => {
  const noise = hiss(1, 2.5, 0.02).map((own, at) => (at < RATE ? own / 1000 : own));
  const { foreground } = await separate({}, [noise]);
  expect(decibels(energy([noise], 1.2), energy(foreground, 1.2))).toBeGreaterThan(8);
});

test("bleed leaves two copies of a track as they are", async () => {
  const voice = sum(talker(1, 2), hiss(1, 2, 1e-3));
  const stems = await separate({ recipe: "bleed" }, [voice, scaled(voice, 0.5)]);
  expect(sdr([voice], stems["channel-1"])).toBeGreaterThan(40);
  expect(sdr([scaled(voice, 0.5)], stems["channel-2"])).toBeGreaterThan(40);
});
