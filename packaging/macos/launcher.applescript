-- What Finder runs. Untested.
--
-- Finder passes files by an Apple event, which the window's library cannot receive. This takes
-- the event, and starts the viewer with the files as its arguments.

on run
	startViewer({})
end run

on open chosenFiles
	startViewer(chosenFiles)
end open

on startViewer(chosenFiles)
	set viewerPath to POSIX path of (path to me) & "Contents/Helpers/Tilescope.app"
	set commandLine to "/usr/bin/open -n -a " & quoted form of viewerPath & " --args"
	repeat with chosenFile in chosenFiles
		set commandLine to commandLine & " " & quoted form of POSIX path of chosenFile
	end repeat
	do shell script commandLine
end startViewer
