"""From gridded emissions and episode winds to ranked monitoring sites."""
