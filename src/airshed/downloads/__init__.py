"""Fetching a town's inputs, as ordinary files. No other part of airshed uses the network."""
